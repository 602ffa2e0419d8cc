package io.nacre.monitor.leader;

import io.nacre.monitor.rules.OsdRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.wire.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The OSDs that report that they run but cannot work. Each is marked down if that lets a PG go on without it (rule 15).
 */
final class Impairments {
    private static final Logger LOG = LoggerFactory.getLogger(Impairments.class);
    private static final long HOLDS_NS = TimeUnit.SECONDS.toNanos(3);
    private static final int MAX_CAUSE_CHARS = 500;
    private static final int MAX_UNKNOWN = 16;

    private record Impairment(long nonce, String cause, long heardNs) {}

    private final Clock clock;
    private final Map<Integer, Impairment> impaired = new TreeMap<>();

    Impairments(Clock clock) {
        this.clock = clock;
    }

    void add(ClusterMap map, FromOsd.Impaired report) {
        // A process that has not booted yet may report too, but its report must not replace that of a process that is
        // up.
        if (map.isUp(report.osd(), report.nonce())
                || (!map.isUp(report.osd()) && impaired.size() < map.osds().size() + MAX_UNKNOWN)) {
            String cause = report.cause()
                    .substring(0, Math.min(MAX_CAUSE_CHARS, report.cause().length()));
            impaired.put(report.osd(), new Impairment(report.nonce(), cause, clock.nanoTime()));
        }
    }

    /** Names the processes that were impaired before the map could show them. */
    List<String> ofUnbooted(ClusterMap map) {
        List<String> problems = new ArrayList<>();
        impaired.forEach((id, impairment) -> {
            OsdInfo known = map.osd(id);
            if (known == null || known.nonce() != impairment.nonce) {
                problems.add("osd." + id + " runs, but cannot do its work: " + impairment.cause
                        + "; it joins by itself once it can");
            }
        });
        return problems;
    }

    /** Marks down those that can be spared, and gives the cause to those that are down already. */
    ClusterMap sweep(ClusterMap map) {
        impaired.values().removeIf(each -> clock.nanoTime() - each.heardNs > HOLDS_NS);
        ClusterMap next = map;
        for (var entry : impaired.entrySet()) {
            int id = entry.getKey();
            Impairment impairment = entry.getValue();
            if (!next.isUp(id) || isBetterDown(next, id)) {
                ClusterMap before = next;
                next = OsdRules.down(next, id, impairment.nonce, impairment.cause);
                if (before.isUp(id) && !next.isUp(id)) {
                    LOG.info("osd.{} is down from epoch {}: {}", id, map.epoch(), impairment.cause);
                }
            }
        }
        return next;
    }

    /** Why this process cannot work, if it has just said so. */
    Optional<String> cause(int osd, long nonce) {
        return Optional.ofNullable(impaired.get(osd))
                .filter(each -> each.nonce == nonce)
                .map(Impairment::cause);
    }

    private boolean isImpaired(ClusterMap map, int osd) {
        Impairment impairment = impaired.get(osd);
        return impairment != null && map.isUp(osd, impairment.nonce);
    }

    /**
     * Whether to mark the OSD down. If all of its PGs would have to wait for it anyway, it stays up, since it may still
     * answer reads.
     */
    private boolean isBetterDown(ClusterMap map, int id) {
        boolean needed = false;
        for (Pool pool : map.pools()) {
            for (PgState pg : pool.pgs()) {
                if (pg.acting().contains(id)) {
                    if (pg.acting().stream()
                                    .filter(osd -> map.isUp(osd) && !isImpaired(map, osd))
                                    .count()
                            >= pool.settings().minSize()) {
                        return true;
                    }
                    needed = true;
                }
            }
        }
        return !needed;
    }
}
