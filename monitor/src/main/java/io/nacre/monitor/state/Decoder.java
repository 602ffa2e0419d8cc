package io.nacre.monitor.state;

import io.nacre.placement.Strategy;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.storage.CorruptionException;
import io.nacre.wire.Address;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what {@link Encoder} wrote. Bytes that do not fit the layout are a {@link CorruptionException}. */
public final class Decoder {
    private final ByteBuffer in;

    private Decoder(byte[] bytes) {
        in = ByteBuffer.wrap(bytes);
    }

    public static Identity identity(byte[] bytes) {
        return whole(bytes, d -> new Identity(d.i64(), d.i64(), d.text()));
    }

    public static Ledger ledger(byte[] bytes) {
        return whole(
                bytes,
                d -> new Ledger(
                        d.map(),
                        d.i32(),
                        d.list(d::recovery),
                        d.list(() -> new Ledger.Applied(d.i64(), d.i32())),
                        d.i32(),
                        d.list(d::i64)));
    }

    public static Change change(byte[] bytes) {
        return whole(bytes, d -> new Change(d.delta(), d.list(d::recovery), d.list(d::i64)));
    }

    private static <T> T whole(byte[] bytes, Function<Decoder, T> reader) {
        try {
            var decoder = new Decoder(bytes);
            T value = reader.apply(decoder);
            if (decoder.in.hasRemaining()) {
                throw new IllegalArgumentException(decoder.in.remaining() + " bytes are left over");
            }
            return value;
        } catch (RuntimeException e) {
            throw new CorruptionException(
                    "the monitor's store holds an unreadable record; start the monitor on a blank directory and admit it with `osdctl mon add`",
                    e);
        }
    }

    private ClusterMap map() {
        long clusterId = i64();
        MapDelta all = delta();
        return all.applyTo(
                new ClusterMap(clusterId, all.epoch() - 1, List.of(), List.of(), List.of(), new byte[0], List.of()));
    }

    private MapDelta delta() {
        return new MapDelta(
                i32(),
                list(() -> new MonitorInfo(text(), address(), i64())),
                list(() -> new OsdInfo(
                        i32(),
                        address(),
                        i64(),
                        i64(),
                        i32(),
                        flag(),
                        flag(),
                        flag(),
                        text(),
                        Fullness.valueOf(text()))),
                list(this::i32),
                list(() -> new MapDelta.PoolChange(i32(), text(), i32(), settings(), reshape(), list(this::pg))),
                list(this::i32),
                topology(),
                list(() -> new Setting.Value(Setting.valueOf(text()), i64())));
    }

    private byte @Nullable [] topology() {
        byte[] bytes = bytes();
        return bytes.length == 0 ? null : bytes;
    }

    private PoolSettings settings() {
        return new PoolSettings(
                        i32(),
                        i32(),
                        i32(),
                        i32(),
                        i32(),
                        BackfillMethod.valueOf(text()),
                        i32(),
                        Strategy.valueOf(text()),
                        text(),
                        DeltaMode.valueOf(text()),
                        i32())
                .checked();
    }

    private Reshape reshape() {
        return new Reshape(i32(), i32(), flag());
    }

    private MapDelta.PgChange pg() {
        return new MapDelta.PgChange(i32(), new PgState(i32(), list(this::i32), list(this::i32), i32(), i32()));
    }

    private RecoveryRecord recovery() {
        return new RecoveryRecord(
                text(),
                new PgId(i32(), i32(), i32()),
                i32(),
                RecoveryRecord.Method.valueOf(text()),
                i64(),
                i64(),
                i64(),
                i64(),
                i64(),
                i64(),
                i32(),
                i64(),
                new DeltaRecord(i64(), i64(), i64(), i64(), i64(), i64(), text()));
    }

    private Address address() {
        return new Address(text(), i32());
    }

    private <T> List<T> list(Supplier<T> reader) {
        List<T> items = new ArrayList<>();
        for (int left = count(); left > 0; left--) {
            items.add(reader.get());
        }
        return List.copyOf(items);
    }

    private String text() {
        return new String(bytes(), StandardCharsets.UTF_8);
    }

    private byte[] bytes() {
        byte[] bytes = new byte[count()];
        in.get(bytes);
        return bytes;
    }

    private int count() {
        int count = i32();
        return Objects.checkIndex(count, in.remaining() + 1);
    }

    private boolean flag() {
        return in.get() != 0;
    }

    private long i64() {
        return in.getLong();
    }

    private int i32() {
        return in.getInt();
    }
}
