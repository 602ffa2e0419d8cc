package io.nacre.monitor.leader;

import io.nacre.monitor.rules.PgRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Clock;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the primaries have reported in this term. */
final class PgReports {
    /** {@code sinceNs} is when the first report of the same interval and phase came. */
    private record Entry(PgReport latest, long sinceNs) {}

    private final Clock clock;
    private final Map<PgId, Entry> entries = new TreeMap<>();
    private final RecoveryPace pace;

    PgReports(Clock clock) {
        this.clock = clock;
        this.pace = new RecoveryPace(clock);
    }

    void add(ClusterMap map, FromOsd.Heartbeat heartbeat) {
        OsdInfo osd = map.osd(heartbeat.osd());
        if (osd == null || !osd.up() || osd.nonce() != heartbeat.nonce()) {
            return;
        }
        for (PgReport report : heartbeat.reports()) {
            PgState pg = map.pg(report.pg());
            if (pg != null && pg.interval() == report.interval() && pg.primary() == osd.id()) {
                Entry old = entries.get(report.pg());
                boolean continues = old != null
                        && old.latest.interval() == report.interval()
                        && old.latest.phase() == report.phase();
                entries.put(report.pg(), new Entry(report, old != null && continues ? old.sinceNs : clock.nanoTime()));
                pace.add(pg, report);
            }
        }
    }

    /** The report of the PG's current interval. */
    @Nullable
    PgReport get(PgId id, PgState pg) {
        Entry entry = entries.get(id);
        return entry != null && entry.latest.interval() == pg.interval() ? entry.latest : null;
    }

    /** Whether every PG of the pool reports this phase in its current interval. */
    boolean all(Pool pool, PgReport.Phase phase) {
        return IntStream.range(0, pool.pgs().size()).allMatch(i -> {
            PgReport report = get(pool.pg(i), pool.pgs().get(i));
            return report != null && report.phase() == phase;
        });
    }

    /** Whether the PG is clean, and has served in its current interval for so long. */
    boolean isCleanFor(ClusterMap map, PgId id, long nanos) {
        Entry entry = entries.get(id);
        return entry != null
                && clock.nanoTime() - entry.sinceNs >= nanos
                && PgRules.isClean(map, Objects.requireNonNull(map.pg(id)), entry.latest);
    }

    RecoveryPace pace() {
        return pace;
    }

    /** Forgets the PGs that are gone, and samples the pace. */
    void sweep(ClusterMap map) {
        entries.keySet().removeIf(id -> map.pg(id) == null);
        pace.sample(map);
    }
}
