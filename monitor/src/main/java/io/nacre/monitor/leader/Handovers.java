package io.nacre.monitor.leader;

import io.nacre.monitor.rules.MapEdits;
import io.nacre.monitor.rules.PgRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.PgReport;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Moves a PG's lead between two of its members. The old primary then gives up its read lease by peering, so the new one
 * need not wait for it to expire (rule 6).
 */
final class Handovers {
    private static final long SETTLED_NS = TimeUnit.SECONDS.toNanos(2);
    private static final int MAX_DOUBLINGS = 4;

    private record Tries(int osd, int boot, int count) {}

    /** A process that has been handing its PGs over since an epoch. */
    private record Leaving(long nonce, int epoch) {}

    private final PgReports reports;
    private final Map<PgId, Tries> tries = new TreeMap<>();
    private final Map<Integer, Leaving> leaving = new TreeMap<>();

    Handovers(PgReports reports) {
        this.reports = reports;
    }

    /**
     * Gives PGs that have been clean for a while back to placement's first choice. Under load that one may be a write
     * behind and have to let another lead, so each further try waits twice as long, up to 32 s.
     */
    ClusterMap handBack(ClusterMap map) {
        leaving.keySet().removeIf(id -> !isLeaving(map, id));
        tries.keySet().removeIf(id -> {
            PgState pg = map.pg(id);
            return pg == null
                    || pg.up().isEmpty()
                    || (pg.primary() == pg.up().get(0) && reports.isCleanFor(map, id, SETTLED_NS));
        });
        return MapEdits.withEachPg(map, (pool, index, pg) -> {
            if (pg.acting().size() > pg.up().size() && isPeered(pool.pg(index), pg)) {
                return PgRules.trimmed(map, pool.settings(), pg);
            }
            if (pg.up().isEmpty()
                    || pg.up().get(0) == pg.primary()
                    || isLeaving(map, pg.up().get(0))) {
                return pg;
            }
            OsdInfo choice = Objects.requireNonNull(map.osd(pg.up().get(0)));
            Tries past = tries.get(pool.pg(index));
            int count = past != null && past.osd == choice.id() && past.boot == choice.boot() ? past.count : 0;
            if (!reports.isCleanFor(map, pool.pg(index), SETTLED_NS << count)) {
                return pg;
            }
            tries.put(pool.pg(index), new Tries(choice.id(), choice.boot(), Math.min(count + 1, MAX_DOUBLINGS)));
            return PgRules.ledBy(map, pg, choice.id());
        });
    }

    /**
     * Gives other primaries to the PGs that a stopping OSD leads. A PG that is still peering is left for a later call.
     */
    ClusterMap handOver(ClusterMap map, OsdInfo osd) {
        if (!isLeaving(map, osd.id())) {
            leaving.put(osd.id(), new Leaving(osd.nonce(), map.epoch()));
        }
        return MapEdits.withEachPg(map, (pool, index, pg) -> {
            int nextPrimary =
                    pg.primary() == osd.id() && isPeered(pool.pg(index), pg) ? nextPrimary(map, pg) : PgState.NO_OSD;
            return nextPrimary == PgState.NO_OSD ? pg : PgRules.ledBy(map, pg, nextPrimary);
        });
    }

    /** Whether every PG that can do without a stopping OSD has peered under another primary. */
    boolean isHandedOver(ClusterMap map, int osd) {
        int since = Objects.requireNonNull(leaving.get(osd)).epoch;
        for (Pool pool : map.pools()) {
            for (int i = 0; i < pool.pgs().size(); i++) {
                PgState pg = pool.pgs().get(i);
                if (pg.acting().contains(osd)
                        && nextPrimary(map, pg) != PgState.NO_OSD
                        && (pg.primary() == osd || (pg.primarySince() >= since && !isPeered(pool.pg(i), pg)))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The member that should lead next. There is none if a member is down, since the PG could then not peer. */
    private int nextPrimary(ClusterMap map, PgState pg) {
        return !pg.acting().stream().allMatch(map::isUp)
                ? PgState.NO_OSD
                : Stream.concat(pg.up().stream(), pg.acting().stream())
                        .filter(osd -> pg.acting().contains(osd) && !isLeaving(map, osd))
                        .findFirst()
                        .orElse(PgState.NO_OSD);
    }

    private boolean isLeaving(ClusterMap map, int id) {
        Leaving process = leaving.get(id);
        OsdInfo osd = process == null ? null : map.osd(id);
        return process != null && osd != null && osd.up() && osd.nonce() == process.nonce;
    }

    private boolean isPeered(PgId id, PgState pg) {
        PgReport report = reports.get(id, pg);
        return report != null && report.phase() != PgReport.Phase.PEERING;
    }
}
