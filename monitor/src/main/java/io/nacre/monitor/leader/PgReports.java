package io.nacre.monitor.leader;

import io.nacre.monitor.rules.PgRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Clock;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the primaries have reported in this term, and the hand-back of primaries that rests on it. */
final class PgReports {
    private static final long SETTLED_NS = TimeUnit.SECONDS.toNanos(2);
    private static final long SCAN_NS = TimeUnit.MILLISECONDS.toNanos(250);

    /** {@code first} is the earliest report of the same interval, phase and recovery, and came at {@code firstNs}. */
    private record Entry(PgReport latest, PgReport first, long firstNs) {}

    private record Boot(int osd, int epoch) {}

    private final Clock clock;
    private final Map<PgId, Entry> entries = new TreeMap<>();
    private final Map<PgId, Boot> handedTo = new TreeMap<>();
    private long scanNs;

    PgReports(Clock clock) {
        this.clock = clock;
        this.scanNs = clock.nanoTime();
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
                entries.put(
                        report.pg(),
                        old != null && continues(old.first, report)
                                ? new Entry(report, old.first, old.firstNs)
                                : new Entry(report, report, clock.nanoTime()));
            }
        }
    }

    /** The report of the PG's current interval. */
    @Nullable
    PgReport get(PgId id, PgState pg) {
        Entry entry = entries.get(id);
        return entry != null && entry.latest.interval() == pg.interval() ? entry.latest : null;
    }

    /** From the rate at which the PG's recovery has gone so far; -1 while there is none. */
    long etaSeconds(PgId id) {
        Entry entry = Objects.requireNonNull(entries.get(id));
        long done = entry.first.objectsLeft() - entry.latest.objectsLeft();
        return done <= 0
                ? -1
                : (long) Math.ceil((clock.nanoTime() - entry.firstNs) / 1e9 * entry.latest.objectsLeft() / done);
    }

    /**
     * Gives PGs that have been clean for a while back to placement's first choice. Each boot of it gets one try: under
     * load it may be a write behind and have to let another lead, and trying again would never end.
     */
    ClusterMap handBack(ClusterMap map) {
        long nowNs = clock.nanoTime();
        if (nowNs - scanNs < SCAN_NS) {
            return map;
        }
        scanNs = nowNs;
        entries.keySet().removeIf(id -> map.pg(id) == null);
        handedTo.keySet().retainAll(entries.keySet());
        ClusterMap next = map;
        for (Entry entry : entries.values()) {
            PgId id = entry.latest.pg();
            PgState pg = Objects.requireNonNull(map.pg(id));
            OsdInfo choice = pg.up().isEmpty() ? null : map.osd(pg.up().get(0));
            if (choice != null
                    && choice.id() != pg.primary()
                    && nowNs - entry.firstNs >= SETTLED_NS
                    && PgRules.isClean(map, pg, entry.latest)) {
                var boot = new Boot(choice.id(), choice.boot());
                if (!boot.equals(handedTo.put(id, boot))) {
                    next = PgRules.letLead(next, id, pg.interval(), choice.id());
                }
            }
        }
        return next;
    }

    private static boolean continues(PgReport first, PgReport next) {
        return first.interval() == next.interval()
                && first.phase() == next.phase()
                && first.recovering() == next.recovering()
                && first.objectsLeft() >= next.objectsLeft();
    }
}
