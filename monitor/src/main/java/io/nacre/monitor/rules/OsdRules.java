package io.nacre.monitor.rules;

import io.nacre.placement.Topology;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.monitor.FromOsd;
import java.util.Map;

/** Up and down marks. */
public final class OsdRules {
    private OsdRules() {}

    /** Whether a boot is neither a repeat nor a stale copy. */
    public static boolean isNews(ClusterMap map, FromOsd.Boot boot) {
        OsdInfo osd = map.osd(boot.osd());
        return osd == null || (osd.boot() == boot.seenBoot() && !(osd.up() && osd.nonce() == boot.nonce()));
    }

    /**
     * Marks an OSD up. With another store than before, it leaves every acting set.
     *
     * @throws IllegalArgumentException if a new OSD's id or host has no place in the topology
     */
    public static ClusterMap boot(ClusterMap map, FromOsd.Boot boot, Layouts layouts) {
        if (!isNews(map, boot)) {
            return map;
        }
        OsdInfo was = map.osd(boot.osd());
        boolean in = was == null || was.in() || was.autoOut();
        var osd = new OsdInfo(boot.osd(), boot.address(), boot.store(), boot.nonce(), map.epoch(), true, in, false, "");
        return UpSets.update(map, Maps.withOsd(map, osd, was == null ? join(map, boot) : map.topology()), layouts);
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
        var osd = new OsdInfo(id, was.address(), was.store(), nonce, was.boot(), false, was.in(), was.autoOut(), note);
        return PgRules.settle(map, Maps.withOsd(map, osd, map.topology()), Map.of());
    }

    /** Publishes how full an OSD is. That starts no new interval. */
    public static ClusterMap fill(ClusterMap map, OsdInfo osd, Fullness fullness) {
        return Maps.withOsd(map, osd.filled(fullness), map.topology());
    }
}
