package io.nacre.protocol.stored;

import io.nacre.placement.Strategy;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.Divergence;
import io.nacre.protocol.map.FormerMember;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.Lineage;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.map.StoreProgress;
import io.nacre.wire.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads maps and deltas of format 1 or 2. Each delta says which it is, so an upgrade rewrites none. */
public final class MapReader {
    private final FieldReader in;
    private final boolean format2;

    private MapReader(FieldReader in) {
        this.in = in;
        this.format2 = in.peek() == MapWriter.FORMAT_2;
    }

    /**
     * Reads a map. In format 1 a map occurs only in the monitor's replicated state, where the last pool id follows it,
     * so this reads that id too.
     */
    public static ClusterMap map(FieldReader in) {
        long clusterId = in.i64();
        var reader = new MapReader(in);
        MapDelta all = reader.readDelta();
        ClusterMap map = all.applyTo(ClusterMap.empty(clusterId, all.base().epoch()));
        return reader.format2
                ? map
                : new ClusterMap(
                        clusterId,
                        map.epoch(),
                        map.lineage(),
                        in.i32(),
                        map.monitors(),
                        map.osds(),
                        map.pools(),
                        map.topology(),
                        map.config());
    }

    public static MapDelta delta(FieldReader in) {
        return new MapReader(in).readDelta();
    }

    private MapDelta readDelta() {
        int epochOrMarker = in.i32();
        return new MapDelta(
                format2 ? new MapPosition(in.i64(), in.i32(), in.i64()) : new MapPosition(0, epochOrMarker - 1, 0),
                format2 ? in.i32() : epochOrMarker,
                format2 ? in.i64() : 0,
                format2 ? in.list(() -> new Lineage.Leadership(in.i64(), in.i32())) : List.of(),
                format2 ? in.i32() : 0,
                in.list(() -> new MonitorInfo(in.text(), address(), in.i64())),
                in.list(this::osd),
                in.list(in::i32),
                in.list(() -> new MapDelta.PoolChange(
                        in.i32(), in.text(), in.i32(), settings(), reshape(), in.list(this::pg))),
                in.list(in::i32),
                topology(),
                in.list(() -> new Setting.Value(Setting.valueOf(in.text()), in.i64())));
    }

    private OsdInfo osd() {
        return new OsdInfo(
                in.i32(),
                address(),
                in.i64(),
                in.i64(),
                in.i32(),
                in.flag(),
                in.flag(),
                in.flag(),
                in.text(),
                Fullness.valueOf(in.text()),
                format2 ? in.i64() : StoreProgress.UNRECORDED,
                format2 && in.flag());
    }

    private byte @Nullable [] topology() {
        byte[] bytes = in.bytes();
        return bytes.length == 0 ? null : bytes;
    }

    private PoolSettings settings() {
        return new PoolSettings(
                        in.i32(),
                        in.i32(),
                        in.i32(),
                        in.i32(),
                        in.i32(),
                        BackfillMethod.valueOf(in.text()),
                        in.i32(),
                        Strategy.valueOf(in.text()),
                        in.text(),
                        DeltaMode.valueOf(in.text()),
                        in.i32(),
                        format2 && in.flag(),
                        format2 ? in.i32() : PoolSettings.DEFAULT_EXTENT_THRESHOLD)
                .checked();
    }

    private Reshape reshape() {
        return new Reshape(in.i32(), in.i32(), in.flag());
    }

    private MapDelta.PgChange pg() {
        return new MapDelta.PgChange(
                in.i32(),
                new PgState(
                        in.i32(),
                        in.list(in::i32),
                        in.list(in::i32),
                        in.i32(),
                        in.i32(),
                        format2 ? in.list(this::formerMember) : List.of(),
                        format2 && in.flag() ? new Divergence(in.list(in::i32), in.i32()) : null));
    }

    private FormerMember formerMember() {
        return new FormerMember(in.i32(), in.i64(), new StoreProgress(in.i64(), in.i64()));
    }

    private Address address() {
        return new Address(in.text(), in.i32());
    }
}
