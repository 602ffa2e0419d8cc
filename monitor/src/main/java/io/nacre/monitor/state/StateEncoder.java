package io.nacre.monitor.state;

import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.stored.FieldWriter;
import io.nacre.protocol.stored.MapWriter;

/** Writes the stored form, which {@link StateDecoder} reads field for field. */
public final class StateEncoder {
    private StateEncoder() {}

    public static byte[] encode(MonitorIdentity identity) {
        return new FieldWriter()
                .i64(identity.clusterId())
                .i64(identity.store())
                .text(identity.name())
                .toBytes();
    }

    public static byte[] encode(RecoveryRequest request) {
        return new FieldWriter()
                .list(request.expected(), FieldWriter::i32)
                .list(request.givenUp(), FieldWriter::i32)
                .toBytes();
    }

    public static byte[] encode(ReplicatedState state) {
        return new FieldWriter()
                .field(state.map(), MapWriter::map)
                .list(state.history(), StateEncoder::recovery)
                .list(state.applied(), (out, applied) -> out.i64(applied.id()).i32(applied.epoch()))
                .i32(state.forgottenEpoch())
                .list(state.removedStores(), FieldWriter::i64)
                .toBytes();
    }

    public static byte[] encode(StateChange change) {
        return new FieldWriter()
                .field(change.delta(), MapWriter::delta)
                .list(change.recoveries(), StateEncoder::recovery)
                .list(change.commands(), FieldWriter::i64)
                .toBytes();
    }

    private static void recovery(FieldWriter out, RecoveryRecord record) {
        out.text(record.pool())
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
                .field(record.delta(), StateEncoder::delta);
    }

    private static void delta(FieldWriter out, DeltaRecord delta) {
        out.i64(delta.returnedBytes())
                .i64(delta.metadataBytes())
                .i64(delta.pieces())
                .i64(delta.sharedPieces())
                .i64(delta.falseCandidates())
                .i64(delta.fallbacks())
                .text(delta.index());
    }
}
