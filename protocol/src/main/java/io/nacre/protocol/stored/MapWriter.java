package io.nacre.protocol.stored;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Divergence;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.wire.Address;

/** Writes maps and deltas in format 2, which {@link MapReader} reads field for field. */
public final class MapWriter {
    /** Stands where format 1 has the epoch, which is never negative. */
    static final int FORMAT_2 = -2;

    private MapWriter() {}

    public static void map(FieldWriter out, ClusterMap map) {
        delta(out.i64(map.clusterId()), MapDelta.between(ClusterMap.empty(map.clusterId(), 0), map));
    }

    public static void delta(FieldWriter out, MapDelta delta) {
        byte[] topology = delta.topology();
        out.i32(FORMAT_2)
                .i64(delta.base().generation())
                .i32(delta.base().epoch())
                .i64(delta.base().leadership())
                .i32(delta.epoch())
                .i64(delta.generation())
                .list(delta.leaderships(), (o, each) -> o.i64(each.id()).i32(each.firstEpoch()))
                .i32(delta.lastPoolId())
                .list(
                        delta.monitors(),
                        (o, each) -> o.text(each.name())
                                .field(each.address(), MapWriter::address)
                                .i64(each.store()))
                .list(delta.osds(), MapWriter::osd)
                .list(delta.removedOsds(), FieldWriter::i32)
                .list(delta.pools(), MapWriter::pool)
                .list(delta.removedPools(), FieldWriter::i32)
                .bytes(topology == null ? new byte[0] : topology)
                .list(
                        delta.config(),
                        (o, value) -> o.text(value.setting().name()).i64(value.value()));
    }

    private static void osd(FieldWriter out, OsdInfo osd) {
        out.i32(osd.id())
                .field(osd.address(), MapWriter::address)
                .i64(osd.store())
                .i64(osd.nonce())
                .i32(osd.boot())
                .flag(osd.up())
                .flag(osd.in())
                .flag(osd.autoOut())
                .text(osd.note())
                .text(osd.fullness().name())
                .i64(osd.counter())
                .flag(osd.wentBack());
    }

    private static void pool(FieldWriter out, MapDelta.PoolChange pool) {
        out.i32(pool.id())
                .text(pool.name())
                .i32(pool.created())
                .field(pool.settings(), MapWriter::settings)
                .i32(pool.reshape().targetPgs())
                .i32(pool.reshape().epoch())
                .flag(pool.reshape().quiescing())
                .list(pool.pgs(), (o, pg) -> pg(o.i32(pg.index()), pg.state()));
    }

    private static void settings(FieldWriter out, PoolSettings settings) {
        out.i32(settings.pgs())
                .i32(settings.size())
                .i32(settings.minSize())
                .i32(settings.treeHeight())
                .i32(settings.logEntries())
                .text(settings.backfill().name())
                .i32(settings.chunkSize())
                .text(settings.placement().name())
                .text(settings.rule())
                .text(settings.delta().name())
                .i32(settings.pieceSize())
                .flag(settings.isProtected())
                .i32(settings.extentThreshold());
    }

    private static void pg(FieldWriter out, PgState pg) {
        out.i32(pg.interval())
                .list(pg.up(), FieldWriter::i32)
                .list(pg.acting(), FieldWriter::i32)
                .i32(pg.primarySince())
                .i32(pg.lossAccepted())
                .list(
                        pg.former(),
                        (o, each) -> o.i32(each.osd())
                                .i64(each.store())
                                .i64(each.progress().boot())
                                .i64(each.progress().counter()));
        Divergence divergence = pg.divergence();
        out.flag(divergence != null);
        if (divergence != null) {
            out.list(divergence.members(), FieldWriter::i32).i32(divergence.witness());
        }
    }

    private static void address(FieldWriter out, Address address) {
        out.text(address.host()).i32(address.port());
    }
}
