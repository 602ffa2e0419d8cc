package io.nacre.monitor.rules;

import io.nacre.placement.Topology;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.StoreProgress;
import io.nacre.protocol.monitor.FromOsd;
import java.util.Map;

/** Up and down marks. */
public final class OsdRules {
    private OsdRules() {}

    /** Whether a boot message is new, and not a repeat or a delayed copy of an earlier one. */
    public static boolean isNews(ClusterMap map, FromOsd.Boot boot) {
        OsdInfo osd = map.osd(boot.osd());
        return osd == null || (osd.boot() == boot.seenBoot() && !(osd.up() && osd.nonce() == boot.nonce()));
    }

    /**
     * Marks an OSD up. With another store than before, or one that went back, it leaves every acting set (rules 5
     * and 12), and it rejoins the PGs that have waited for this very store.
     *
     * @throws IllegalArgumentException if a new OSD's id or host has no place in the topology
     */
    public static ClusterMap boot(ClusterMap map, FromOsd.Boot boot, Layouts layouts) {
        if (!isNews(map, boot)) {
            return map;
        }
        OsdInfo was = map.osd(boot.osd());
        boolean in = was == null || was.in() || was.autoOut();
        boolean wentBack =
                was != null && was.store() == boot.store() && !was.progress().isReachedBy(boot.boots());
        long counter = boot.boots().stream()
                .filter(each -> each.boot() == boot.nonce())
                .mapToLong(StoreProgress::counter)
                .max()
                .orElse(0);
        var osd = new OsdInfo(
                boot.osd(),
                boot.address(),
                boot.store(),
                boot.nonce(),
                map.epoch(),
                true,
                in,
                false,
                "",
                Fullness.ROOMY,
                counter,
                wentBack);
        ClusterMap next =
                UpSets.update(map, MapEdits.withOsd(map, osd, was == null ? join(map, boot) : map.topology()), layouts);
        return PgRules.takeBack(next, boot);
    }

    /** An imported topology may have a place for the OSD already. */
    private static byte[] join(ClusterMap map, FromOsd.Boot boot) {
        Topology topology = Topology.fromBytes(map.topology());
        return topology.parent(boot.osd()).isPresent()
                ? map.topology()
                : topology.withOsd(boot.osd(), boot.host(), boot.weight(), boot.deviceClass())
                        .toBytes();
    }

    /** Marks a process down, or changes the note of one that is. Any other process of that OSD is left alone. */
    public static ClusterMap down(ClusterMap map, int id, long nonce, String note) {
        OsdInfo was = map.osd(id);
        if (was == null || was.nonce() != nonce || was.note().equals(note)) {
            return map;
        }
        return PgRules.settle(map, MapEdits.withOsd(map, was.down(note), map.topology()), Map.of());
    }

    /** Publishes how full an OSD is. That starts no new interval. */
    public static ClusterMap fill(ClusterMap map, OsdInfo osd, Fullness fullness) {
        return MapEdits.withOsd(map, osd.filled(fullness), map.topology());
    }

    /** Records how far a store has come. That starts no new interval either. */
    public static ClusterMap advance(ClusterMap map, OsdInfo osd, long counter) {
        return MapEdits.withOsd(map, osd.advanced(counter), map.topology());
    }
}
