package io.nacre.monitor.rules;

import io.nacre.placement.Placer;
import io.nacre.placement.Strategy;
import io.nacre.placement.Topology;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Acting sets and intervals. Every rule keeps this true: each acting member holds every acknowledged write. */
public final class PgRules {
    /** The map after a nomination, and whether the target joined. */
    public record Nomination(ClusterMap map, boolean accepted) {}

    private PgRules() {}

    /** Whether the PG serves from exactly its up set, by a report that may be of any interval. */
    public static boolean isClean(ClusterMap map, PgState pg, @Nullable PgReport report) {
        return isActive(pg, report)
                && pg.acting().size() == pg.up().size()
                && pg.up().stream().allMatch(osd -> pg.acting().contains(osd) && map.isUp(osd));
    }

    public static boolean isActive(PgState pg, @Nullable PgReport report) {
        return report != null && report.interval() == pg.interval() && report.phase() == PgReport.Phase.ACTIVE;
    }

    public static Nomination nominate(ClusterMap map, FromOsd.Nominate nominate) {
        Pool pool = map.pool(nominate.pg().pool());
        PgState pg = map.pg(nominate.pg());
        if (pool == null || pg == null || pg.interval() != nominate.interval()) {
            return new Nomination(map, false);
        }
        OsdInfo target = map.osd(nominate.target());
        boolean accepted = target != null
                && target.up()
                && target.boot() == nominate.targetBoot()
                && pg.up().contains(target.id())
                && !pg.acting().contains(target.id());
        List<Integer> acting = new ArrayList<>(pg.acting());
        if (accepted) {
            acting.add(nominate.target());
        }
        // A refusal starts an interval too, which is what ends the primary's wait for its nominee.
        PgState next = reconfigure(map, map, pg, pg.up(), arrange(map, pool.settings(), pg.up(), acting));
        return new Nomination(Maps.withPg(map, pool, nominate.pg().index(), next), accepted);
    }

    /** Makes a live member the primary, if the interval is still the current one. */
    public static ClusterMap letLead(ClusterMap map, PgId id, int interval, int member) {
        Pool pool = map.pool(id.pool());
        PgState pg = map.pg(id);
        if (pool == null
                || pg == null
                || pg.interval() != interval
                || pg.acting().indexOf(member) <= 0
                || !map.isUp(member)) {
            return map;
        }
        return Maps.withPg(map, pool, id.index(), reconfigure(map, map, pg, pg.up(), first(member, pg.acting())));
    }

    /** Every copy of a new PG is complete, so those that are down may be listed to make up min-size. */
    static List<PgState> create(ClusterMap map, int poolId, PoolSettings settings) {
        Placer placer = placer(map, settings);
        List<PgState> pgs = new ArrayList<>();
        for (int i = 0; i < settings.pgs(); i++) {
            List<Integer> up = placer.place(poolId, i, settings.pgs());
            pgs.add(new PgState(map.epoch(), up, arrange(map, settings, up, up), map.epoch(), 0));
        }
        return pgs;
    }

    /** Brings every PG in line with a change to the OSDs, the topology or a pool's settings. */
    static ClusterMap settle(ClusterMap before, ClusterMap after) {
        return Maps.withPools(
                after,
                after.pools().stream().map(pool -> settle(before, after, pool)).toList());
    }

    private static Pool settle(ClusterMap before, ClusterMap after, Pool pool) {
        PoolSettings was = Objects.requireNonNull(before.pool(pool.id())).settings();
        PoolSettings settings = pool.settings();
        boolean moved = was.size() != settings.size()
                || !Arrays.equals(before.topology(), after.topology())
                || !out(before).equals(out(after));
        Placer placer = moved ? placer(after, settings) : null;
        List<PgState> pgs = new ArrayList<>();
        for (PgState pg : pool.pgs()) {
            List<Integer> up = placer == null ? pg.up() : placer.place(pool.id(), pgs.size(), settings.pgs());
            List<Integer> holders = pg.acting().stream()
                    .filter(osd -> sameStore(before, after, osd))
                    .toList();
            List<Integer> acting = arrange(after, settings, up, holders);
            boolean same = up.equals(pg.up())
                    && acting.equals(pg.acting())
                    && was.minSize() == settings.minSize()
                    && Stream.concat(up.stream(), acting.stream()).allMatch(osd -> sameBoot(before, after, osd));
            pgs.add(same ? pg : reconfigure(before, after, pg, up, acting));
        }
        return pool.withPgs(pgs);
    }

    /** Drops the holders that are no longer needed, and puts the live ones first. */
    private static List<Integer> arrange(
            ClusterMap map, PoolSettings settings, List<Integer> up, List<Integer> holders) {
        List<Integer> live = new ArrayList<>(holders.stream().filter(map::isUp).toList());
        if (live.isEmpty()) {
            return holders;
        }
        if (up.size() >= settings.minSize() && live.containsAll(up)) {
            live.retainAll(up);
        }
        // Where the primary must change anyway, placement's choice saves a second change later.
        int primary = live.contains(holders.get(0))
                ? holders.get(0)
                : up.stream().filter(live::contains).findFirst().orElse(live.get(0));
        Stream<Integer> awaited =
                holders.stream().filter(osd -> !map.isUp(osd)).limit(Math.max(0, settings.minSize() - live.size()));
        return Stream.concat(first(primary, live).stream(), awaited).toList();
    }

    private static PgState reconfigure(
            ClusterMap before, ClusterMap after, PgState pg, List<Integer> up, List<Integer> acting) {
        boolean samePrimary =
                !acting.isEmpty() && acting.get(0) == pg.primary() && sameBoot(before, after, pg.primary());
        return new PgState(
                after.epoch(), up, acting, samePrimary ? pg.primarySince() : after.epoch(), pg.lossAccepted());
    }

    private static List<Integer> first(int primary, List<Integer> members) {
        return Stream.concat(Stream.of(primary), members.stream().filter(osd -> osd != primary))
                .toList();
    }

    private static boolean sameStore(ClusterMap before, ClusterMap after, int id) {
        OsdInfo was = before.osd(id);
        OsdInfo is = after.osd(id);
        return was != null && is != null && was.store() == is.store();
    }

    private static boolean sameBoot(ClusterMap before, ClusterMap after, int id) {
        OsdInfo was = before.osd(id);
        OsdInfo is = after.osd(id);
        return was != null && is != null && was.boot() == is.boot() && was.up() == is.up();
    }

    private static Placer placer(ClusterMap map, PoolSettings settings) {
        return Topology.fromBytes(map.topology())
                .placer(Topology.DEFAULT_RULE, Strategy.STRAW, settings.size(), out(map));
    }

    private static Set<Integer> out(ClusterMap map) {
        return map.osds().stream()
                .filter(osd -> !osd.in())
                .map(OsdInfo::id)
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
