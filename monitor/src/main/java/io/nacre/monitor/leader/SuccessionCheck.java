package io.nacre.monitor.leader;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Lineage;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.wire.Clock;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/** Compares the leader's map with those that the OSDs have stored, and halts the term if it is not their successor (rule 11). */
final class SuccessionCheck {
    /**
     * While no OSD is up, a term's first boot waits this long for the other OSDs, since any of them may know a later
     * map.
     */
    private static final long FIRST_BOOT_NS = TimeUnit.SECONDS.toNanos(2);

    private static final long COMPLAINT_NS = TimeUnit.SECONDS.toNanos(5);
    private static final int MAX_OSDS_NAMED = 64;

    private record ExcludedOsd(String complaint, long heardNs) {}

    private final Clock clock;
    private final Set<Integer> agreeing = new TreeSet<>();
    private final Map<Integer, FromOsd.StoredMap> ahead = new TreeMap<>();
    private final Map<Integer, ExcludedOsd> excluded = new TreeMap<>();
    private OptionalLong firstBootNs = OptionalLong.empty();
    private boolean confirmed;

    SuccessionCheck(Clock clock) {
        this.clock = clock;
    }

    void onStoredMap(ClusterMap map, FromOsd.StoredMap stored) {
        long generation = map.lineage().generation();
        if (stored.generation() <= generation && map.succeeds(stored.position())) {
            if (map.osd(stored.osd()) != null) {
                agreeing.add(stored.osd());
            }
        } else if (stored.generation() <= generation && stored.position().generation() < generation) {
            exclude(stored, "it holds a map from before `mon recover` that the recovery left out");
        } else if (stored.generation() == generation
                && map.lineage().hasForgotten(stored.position().epoch())) {
            exclude(stored, "its map is older than the last " + Lineage.MAX_LEADERSHIPS + " changes of leader");
        } else if (ahead.size() < MAX_OSDS_NAMED) {
            ahead.put(stored.osd(), stored);
        }
    }

    /** Lasts for the rest of the term. */
    boolean isHalted() {
        return !ahead.isEmpty();
    }

    /** An OSD that sends heartbeats is up and has followed this line of maps, so boots need not wait. */
    void onHeartbeat() {
        confirmed = true;
    }

    /**
     * Whether boots must still wait. An OSD that boots joins this branch of the map for good, even if the other OSDs
     * then refuse the branch.
     */
    boolean holdsBoots(ClusterMap map) {
        if (!confirmed) {
            firstBootNs = OptionalLong.of(firstBootNs.orElse(clock.nanoTime()));
            confirmed = clock.nanoTime() - firstBootNs.getAsLong() >= FIRST_BOOT_NS
                    || map.osds().stream().allMatch(osd -> !osd.in() || agreeing.contains(osd.id()));
        }
        return !confirmed;
    }

    /** Why the term is halted, and what to do. */
    String explain(ClusterMap map, String name) {
        String osds = Names.osds(ahead.keySet());
        if (ahead.values().stream()
                .anyMatch(stored -> stored.generation() > map.lineage().generation())) {
            return "these monitors were replaced by `mon recover`, and " + osds
                    + " no longer obey them; nothing is changed or deleted; start the monitor that was recovered, or if that is lost too, stop the monitors and run `osdctl mon recover "
                    + name + " --yes`";
        }
        int epoch = ahead.values().stream()
                .mapToInt(stored -> stored.position().epoch())
                .max()
                .orElseThrow();
        return "the monitors have gone back in time, as after a restore from a backup: their map of epoch "
                + map.epoch() + " does not follow the one of epoch " + epoch + " on " + osds
                + "; nothing is changed or deleted; stop the monitors, and either put their latest directories back or run `osdctl mon recover "
                + name + " --yes`";
    }

    List<String> complaints() {
        excluded.values().removeIf(osd -> clock.nanoTime() - osd.heardNs > COMPLAINT_NS);
        return excluded.values().stream().map(ExcludedOsd::complaint).toList();
    }

    private void exclude(FromOsd.StoredMap stored, String why) {
        if (excluded.size() < MAX_OSDS_NAMED || excluded.containsKey(stored.osd())) {
            excluded.put(
                    stored.osd(),
                    new ExcludedOsd(
                            "osd." + stored.osd() + " cannot join: " + why
                                    + "; save what you need with `osdctl store export`, then start it on a blank directory",
                            clock.nanoTime()));
        }
    }
}
