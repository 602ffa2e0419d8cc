package io.nacre.monitor.state;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.stored.FieldReader;
import io.nacre.protocol.stored.MapReader;
import io.nacre.storage.CorruptionException;
import java.util.function.Function;

/** Reads what {@link Encoder} wrote. Bytes that do not fit the layout are a {@link CorruptionException}. */
public final class Decoder {
    private Decoder() {}

    public static Identity identity(byte[] bytes) {
        return whole(bytes, in -> new Identity(in.i64(), in.i64(), in.text()));
    }

    public static RecoveryRequest recoveryRequest(byte[] bytes) {
        return whole(bytes, in -> new RecoveryRequest(in.list(in::i32), in.list(in::i32)));
    }

    public static Ledger ledger(byte[] bytes) {
        return whole(
                bytes,
                in -> new Ledger(
                        MapReader.map(in),
                        in.list(() -> recovery(in)),
                        in.list(() -> new Ledger.Applied(in.i64(), in.i32())),
                        in.i32(),
                        in.list(in::i64)));
    }

    public static Change change(byte[] bytes) {
        return whole(bytes, in -> new Change(MapReader.delta(in), in.list(() -> recovery(in)), in.list(in::i64)));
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
