package io.nacre.monitor.state;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.stored.FieldReader;
import io.nacre.protocol.stored.MapReader;
import io.nacre.storage.CorruptionException;
import java.util.function.Function;

/** Reads what {@link StateEncoder} wrote. Bytes that do not fit the layout are a {@link CorruptionException}. */
public final class StateDecoder {
    private StateDecoder() {}

    public static MonitorIdentity identity(byte[] bytes) {
        return whole(bytes, in -> new MonitorIdentity(in.i64(), in.i64(), in.text()));
    }

    public static RecoveryRequest recoveryRequest(byte[] bytes) {
        return whole(bytes, in -> new RecoveryRequest(in.list(in::i32), in.list(in::i32)));
    }

    public static ReplicatedState state(byte[] bytes) {
        return whole(
                bytes,
                in -> new ReplicatedState(
                        MapReader.map(in),
                        in.list(() -> recovery(in)),
                        in.list(() -> new ReplicatedState.Applied(in.i64(), in.i32())),
                        in.i32(),
                        in.list(in::i64)));
    }

    public static StateChange change(byte[] bytes) {
        return whole(bytes, in -> new StateChange(MapReader.delta(in), in.list(() -> recovery(in)), in.list(in::i64)));
    }

    private static <T> T whole(byte[] bytes, Function<FieldReader, T> reader) {
        try {
            return FieldReader.whole(bytes, reader);
        } catch (RuntimeException e) {
            throw new CorruptionException(
                    "the monitor's store holds an unreadable record; start the monitor on a blank directory and admit it with `osdctl mon add`",
                    e);
        }
    }

    private static RecoveryRecord recovery(FieldReader in) {
        return new RecoveryRecord(
                in.text(),
                new PgId(in.i32(), in.i32(), in.i32()),
                in.i32(),
                RecoveryRecord.Method.valueOf(in.text()),
                in.i64(),
                in.i64(),
                in.i64(),
                in.i64(),
                in.i64(),
                in.i64(),
                in.i32(),
                in.i64(),
                new DeltaRecord(in.i64(), in.i64(), in.i64(), in.i64(), in.i64(), in.i64(), in.text()));
    }
}
