package io.nacre.monitor.leader;

import io.nacre.monitor.rules.OsdRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.Sizes;
import io.nacre.protocol.monitor.DiskUsage;
import io.nacre.protocol.monitor.FromOsd;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the OSDs have said of their space in this term. Only the level goes into the map, since it seldom changes. */
final class DiskReports {
    private final Map<Integer, DiskUsage> usages = new TreeMap<>();

    void add(ClusterMap map, FromOsd.Heartbeat heartbeat) {
        OsdInfo osd = map.osd(heartbeat.osd());
        if (osd != null && osd.up() && osd.nonce() == heartbeat.nonce()) {
            usages.put(osd.id(), heartbeat.usage());
        }
    }

    ClusterMap publish(ClusterMap map) {
        ClusterMap next = map;
        usages.keySet().removeIf(id -> !map.isUp(id));
        for (OsdInfo osd : map.osds()) {
            DiskUsage usage = usages.get(osd.id());
            if (usage != null && usage.fullness() != osd.fullness()) {
                next = OsdRules.fill(next, osd, usage.fullness());
            }
        }
        return next;
    }

    /** Null for an OSD that is down, or has not been heard yet. */
    @Nullable
    DiskUsage usage(OsdInfo osd) {
        return osd.up() ? usages.get(osd.id()) : null;
    }

    boolean isFull(int osd) {
        DiskUsage usage = usages.get(osd);
        return usage != null && usage.fullness() == Fullness.FULL;
    }

    Optional<String> problem(OsdInfo osd) {
        DiskUsage usage = usage(osd);
        if (usage == null || usage.fullness() == Fullness.ROOMY) {
            return Optional.empty();
        }
        String state = switch (usage.fullness()) {
            case FULL -> "is full, so its PGs refuse writes that add data";
            case BACKFILL_FULL -> "is too full to be recovered to";
            default -> "is nearly full";
        };
        return Optional.of("osd.%d %s (%d%% used, %s left); remove objects, add an OSD, or give it more space"
                .formatted(osd.id(), state, usage.percent(), Sizes.format(usage.availableBytes())));
    }
}
