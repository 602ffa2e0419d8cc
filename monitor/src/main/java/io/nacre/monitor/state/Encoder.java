package io.nacre.monitor.state;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.wire.Address;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BiConsumer;

/** Writes the stored form, which {@link Decoder} reads field for field. */
public final class Encoder {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    private Encoder() {}

    public static byte[] encode(Identity identity) {
        return new Encoder()
                .i64(identity.clusterId())
                .i64(identity.store())
                .text(identity.name())
                .out
                .toByteArray();
    }

    public static byte[] encode(Ledger ledger) {
        ClusterMap map = ledger.map();
        var nothing = new ClusterMap(
                map.clusterId(), map.epoch() - 1, List.of(), List.of(), List.of(), new byte[0], List.of());
        return new Encoder()
                .i64(map.clusterId())
                .delta(MapDelta.between(nothing, map))
                .i32(ledger.lastPoolId())
                .list(ledger.history(), Encoder::recovery)
                .list(ledger.applied(), (e, applied) -> e.i64(applied.id()).i32(applied.epoch()))
                .i32(ledger.forgottenEpoch())
                .list(ledger.removedStores(), Encoder::i64)
                .out
                .toByteArray();
    }

    public static byte[] encode(Change change) {
        return new Encoder()
                .delta(change.delta())
                .list(change.recoveries(), Encoder::recovery)
                .list(change.commands(), Encoder::i64)
                .out
                .toByteArray();
    }

    private Encoder delta(MapDelta delta) {
        byte[] topology = delta.topology();
        return i32(delta.epoch())
                .list(
                        delta.monitors(),
                        (e, monitor) -> e.text(monitor.name())
                                .address(monitor.address())
                                .i64(monitor.store()))
                .list(delta.osds(), Encoder::osd)
                .list(delta.removedOsds(), Encoder::i32)
                .list(delta.pools(), Encoder::pool)
                .list(delta.removedPools(), Encoder::i32)
                .bytes(topology == null ? new byte[0] : topology)
                .list(
                        delta.config(),
                        (e, value) -> e.text(value.setting().name()).i64(value.value()));
    }

    private Encoder osd(OsdInfo osd) {
        return i32(osd.id())
                .address(osd.address())
                .i64(osd.store())
                .i64(osd.nonce())
                .i32(osd.boot())
                .flag(osd.up())
                .flag(osd.in())
                .flag(osd.autoOut())
                .text(osd.note())
                .text(osd.fullness().name());
    }

    private Encoder pool(MapDelta.PoolChange pool) {
        return i32(pool.id())
                .text(pool.name())
                .i32(pool.created())
                .settings(pool.settings())
                .i32(pool.reshape().targetPgs())
                .i32(pool.reshape().epoch())
                .flag(pool.reshape().quiescing())
                .list(pool.pgs(), (e, pg) -> e.i32(pg.index()).pg(pg.state()));
    }

    private Encoder settings(PoolSettings settings) {
        return i32(settings.pgs())
                .i32(settings.size())
                .i32(settings.minSize())
                .i32(settings.treeHeight())
                .i32(settings.logEntries())
                .text(settings.backfill().name())
                .i32(settings.chunkSize())
                .text(settings.placement().name())
                .text(settings.rule())
                .text(settings.delta().name())
                .i32(settings.pieceSize());
    }

    private Encoder pg(PgState pg) {
        return i32(pg.interval())
                .list(pg.up(), Encoder::i32)
                .list(pg.acting(), Encoder::i32)
                .i32(pg.primarySince())
                .i32(pg.lossAccepted());
    }

    private Encoder recovery(RecoveryRecord record) {
        return text(record.pool())
                .i32(record.pg().pool())
                .i32(record.pg().bits())
                .i32(record.pg().index())
                .i32(record.target())
                .text(record.method().name())
                .i64(record.held())
                .i64(record.examined())
                .i64(record.pushed())
                .i64(record.deleted())
                .i64(record.discoveryBytes())
                .i64(record.dataBytes())
                .i32(record.searchRounds())
                .i64(record.nanos())
                .delta(record.delta());
    }

    private Encoder delta(DeltaRecord delta) {
        return i64(delta.returnedBytes())
                .i64(delta.metadataBytes())
                .i64(delta.pieces())
                .i64(delta.sharedPieces())
                .i64(delta.falseCandidates())
                .i64(delta.fallbacks())
                .text(delta.index());
    }

    private Encoder address(Address address) {
        return text(address.host()).i32(address.port());
    }

    private <T> Encoder list(List<T> items, BiConsumer<Encoder, T> writer) {
        i32(items.size());
        items.forEach(item -> writer.accept(this, item));
        return this;
    }

    private Encoder text(String text) {
        return bytes(text.getBytes(StandardCharsets.UTF_8));
    }

    private Encoder bytes(byte[] bytes) {
        i32(bytes.length).out.writeBytes(bytes);
        return this;
    }

    private Encoder flag(boolean flag) {
        out.write(flag ? 1 : 0);
        return this;
    }

    private Encoder i64(long value) {
        return i32((int) (value >>> Integer.SIZE)).i32((int) value);
    }

    private Encoder i32(int value) {
        out.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(value).array());
        return this;
    }
}
