package io.nacre.monitor.rules;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Divergence;
import io.nacre.protocol.map.FormerMember;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Acting sets and intervals. Every rule keeps this true: each acting member holds every acknowledged write. */
public final class PgRules {
    private static final int MAX_FORMER_MEMBERS = 2 * PoolSettings.MAX_SIZE;

    /** The map after a nomination, and whether the target joined. */
    public record Nomination(ClusterMap map, boolean accepted) {}

    private PgRules() {}

    /** Whether the PG serves from exactly its up set. A report of another interval counts as no report. */
    public static boolean isClean(ClusterMap map, PgState pg, @Nullable PgReport report) {
        return report != null && isActive(pg, report) && !report.counting() && isPlaced(map, pg);
    }

    /** Whether exactly the up set holds the PG, and all of it is up. */
    static boolean isPlaced(ClusterMap map, PgState pg) {
        return pg.acting().size() == pg.up().size()
                && pg.up().stream().allMatch(osd -> pg.acting().contains(osd) && map.isUp(osd));
    }

    public static boolean isActive(PgState pg, @Nullable PgReport report) {
        return report != null && report.interval() == pg.interval() && report.phase() == PgReport.Phase.ACTIVE;
    }

    /**
     * Adds a recovered copy to the acting set, but only in the interval and for the boot that the primary names
     * (rule 4).
     */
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
        // A refusal starts a new interval too, since only that ends the primary's wait for its nominee (rule 4).
        PgState next = withFormer(
                map,
                pool.settings(),
                reconfigure(
                        map,
                        map,
                        pg,
                        pg.up(),
                        arrange(map, pool.settings(), pg.up(), acting),
                        accepted ? nominate.target() : PgState.NO_OSD),
                pg.former().stream());
        return new Nomination(MapEdits.withPg(map, pool, nominate.pg().index(), next), accepted);
    }

    /** Makes a live member the primary because it is ahead (rule 3), if the interval is still the current one. */
    public static ClusterMap letLead(ClusterMap map, PgId id, int interval, int member) {
        return inInterval(
                map,
                id,
                interval,
                (pool, pg) -> pg.acting().indexOf(member) > 0 && map.isUp(member) ? ledBy(map, pg, member) : pg);
    }

    /** Drops a member that lacks acknowledged writes, whatever min-size says (rule 13). It is then recovered. */
    public static ClusterMap dropBehind(ClusterMap map, FromOsd.Behind report) {
        return inInterval(map, report.pg(), report.interval(), (pool, pg) -> {
            List<Integer> holders =
                    pg.acting().stream().filter(osd -> osd != report.member()).toList();
            return reconfigure(map, map, pg, pg.up(), arrange(map, pool.settings(), pg.up(), holders));
        });
    }

    /** Stops a PG whose members lack writes that another copy knows of, until an operator chooses (rule 13). */
    public static ClusterMap stopDiverged(ClusterMap map, FromOsd.Diverged report) {
        return inInterval(
                map,
                report.pg(),
                report.interval(),
                (pool, pg) -> new PgState(
                        map.epoch(),
                        pg.up(),
                        List.of(),
                        map.epoch(),
                        pg.lossAccepted(),
                        List.of(),
                        new Divergence(pg.acting(), report.witness())));
    }

    /**
     * Makes a booting store a member again of the PGs that wait for it, if it still has all that it had when it left
     * (rule 12).
     */
    static ClusterMap takeBack(ClusterMap map, FromOsd.Boot boot) {
        Predicate<FormerMember> isBack = former -> former.osd() == boot.osd()
                && former.store() == boot.store()
                && former.progress().isReachedBy(boot.boots());
        return MapEdits.withEachPg(map, (pool, index, pg) -> {
            if (pg.former().stream().noneMatch(isBack)) {
                return pg;
            }
            List<Integer> holders = Stream.concat(pg.acting().stream(), Stream.of(boot.osd()))
                    .distinct()
                    .toList();
            PgState next =
                    reconfigure(map, map, pg, pg.up(), arrange(map, pool.settings(), pg.up(), holders), boot.osd());
            return withFormer(map, pool.settings(), next, pg.former().stream().filter(isBack.negate()));
        });
    }

    private static ClusterMap inInterval(
            ClusterMap map, PgId id, int interval, BiFunction<Pool, PgState, PgState> edit) {
        Pool pool = map.pool(id.pool());
        PgState pg = map.pg(id);
        return pool == null || pg == null || pg.interval() != interval
                ? map
                : MapEdits.withPg(map, pool, id.index(), edit.apply(pool, pg));
    }

    /** The PG in a new interval, under one of its live members. */
    public static PgState ledBy(ClusterMap map, PgState pg, int member) {
        return reconfigure(map, map, pg, pg.up(), first(member, pg.acting()));
    }

    /** The PG without the members that it does not need, as a child may have inherited them in a split. */
    public static PgState trimmed(ClusterMap map, PoolSettings settings, PgState pg) {
        List<Integer> acting = arrange(map, settings, pg.up(), pg.acting());
        return acting.equals(pg.acting()) ? pg : reconfigure(map, map, pg, pg.up(), acting);
    }

    /**
     * The PGs of a new pool. An empty PG has no writes to lack, so even OSDs that are down may be members, to make up
     * min-size.
     */
    static List<PgState> create(ClusterMap map, PoolSettings settings, List<List<Integer>> ups) {
        return ups.stream()
                .map(up -> new PgState(map.epoch(), up, arrange(map, settings, up, up), map.epoch(), 0))
                .toList();
    }

    /**
     * Brings every PG in line with a change to the OSDs or to its pool.
     *
     * @param ups the new up sets of the pools that have any, by pool id
     */
    static ClusterMap settle(ClusterMap before, ClusterMap after, Map<Integer, List<List<Integer>>> ups) {
        List<Integer> changed = before.osds().stream()
                .map(OsdInfo::id)
                .filter(osd -> !sameBoot(before, after, osd) || !keepsItsWrites(before, after, osd))
                .toList();
        Map<Integer, Pool> pools = before.pools().stream().collect(Collectors.toMap(Pool::id, pool -> pool));
        return MapEdits.withEachPg(after, (pool, index, pg) -> {
            Pool was = Objects.requireNonNull(pools.get(pool.id()));
            List<List<Integer>> layout = ups.get(pool.id());
            List<Integer> up = layout == null ? pg.up() : layout.get(index);
            boolean same = up.equals(pg.up())
                    && was.settings().minSize() == pool.settings().minSize()
                    && was.reshape().quiescing() == pool.reshape().quiescing()
                    && changed.stream().noneMatch(pg::lists);
            if (same) {
                return was.settings().size() == pool.settings().size() ? pg : trimmed(after, pool.settings(), pg);
            }
            List<Integer> holders = pg.acting().stream()
                    .filter(osd -> !changed.contains(osd) || keepsItsWrites(before, after, osd))
                    .toList();
            PgState next = reconfigure(before, after, pg, up, arrange(after, pool.settings(), up, holders));
            Stream<FormerMember> replaced = pg.acting().stream()
                    .filter(osd -> !holders.contains(osd))
                    .map(osd -> Objects.requireNonNull(before.osd(osd)))
                    .map(osd -> new FormerMember(osd.id(), osd.store(), osd.progress()));
            return withFormer(after, pool.settings(), next, Stream.concat(replaced, pg.former().stream()));
        });
    }

    /**
     * Chooses the acting set among the OSDs that hold every write, and puts the live ones first. A member that is down
     * stays only as long as it is needed to make up min-size (rule 2).
     */
    private static List<Integer> arrange(
            ClusterMap map, PoolSettings settings, List<Integer> up, List<Integer> holders) {
        List<Integer> live = new ArrayList<>(holders.stream().filter(map::isUp).toList());
        if (live.isEmpty()) {
            return holders;
        }
        if (up.size() >= settings.size() && live.containsAll(up)) {
            live.retainAll(up);
        }
        // If the primary must change anyway, take the one that placement prefers, so that it need not change again.
        int primary = live.contains(holders.get(0))
                ? holders.get(0)
                : up.stream().filter(live::contains).findFirst().orElse(live.get(0));
        Stream<Integer> awaited =
                holders.stream().filter(osd -> !map.isUp(osd)).limit(Math.max(0, settings.minSize() - live.size()));
        return Stream.concat(first(primary, live).stream(), awaited).toList();
    }

    /** Starts a new interval in which no member joins. */
    private static PgState reconfigure(
            ClusterMap before, ClusterMap after, PgState pg, List<Integer> up, List<Integer> acting) {
        return reconfigure(before, after, pg, up, acting, PgState.NO_OSD);
    }

    /**
     * Starts a new interval. It forgets the former members, which is always safe.
     *
     * @param joining the one OSD that may be new in the acting set: a nominee (rule 4), or a store that is taken back
     *     (rule 12)
     */
    private static PgState reconfigure(
            ClusterMap before, ClusterMap after, PgState pg, List<Integer> up, List<Integer> acting, int joining) {
        for (int osd : acting) {
            if (osd != joining && !pg.acting().contains(osd)) {
                throw new IllegalStateException(
                        "rule 2 is broken: osd.%d would join the acting set %s in epoch %d, but was neither nominated nor taken back"
                                .formatted(osd, pg.acting(), after.epoch()));
            }
        }
        if (after.epoch() < pg.interval()) {
            throw new IllegalStateException("rule 3 is broken: a PG's interval would fall from %d to %d"
                    .formatted(pg.interval(), after.epoch()));
        }
        boolean samePrimary =
                !acting.isEmpty() && acting.get(0) == pg.primary() && sameBoot(before, after, pg.primary());
        return new PgState(
                after.epoch(),
                up,
                acting,
                samePrimary ? pg.primarySince() : after.epoch(),
                pg.lossAccepted(),
                List.of(),
                pg.divergence());
    }

    /**
     * Remembers the former members while the PG cannot serve. Once it can, it may acknowledge a write that they lack,
     * so they are forgotten (rule 12).
     */
    private static PgState withFormer(ClusterMap map, PoolSettings settings, PgState pg, Stream<FormerMember> former) {
        return map.liveCopies(pg) >= settings.minSize()
                ? pg
                : new PgState(
                        pg.interval(),
                        pg.up(),
                        pg.acting(),
                        pg.primarySince(),
                        pg.lossAccepted(),
                        former.limit(MAX_FORMER_MEMBERS).toList(),
                        pg.divergence());
    }

    private static List<Integer> first(int primary, List<Integer> members) {
        return Stream.concat(Stream.of(primary), members.stream().filter(osd -> osd != primary))
                .toList();
    }

    /** False for an OSD that has just booted on another store, or on one that went back (rules 5 and 12). */
    private static boolean keepsItsWrites(ClusterMap before, ClusterMap after, int id) {
        OsdInfo was = before.osd(id);
        OsdInfo is = after.osd(id);
        return was != null && is != null && was.store() == is.store() && !(is.wentBack() && was.boot() != is.boot());
    }

    private static boolean sameBoot(ClusterMap before, ClusterMap after, int id) {
        OsdInfo was = before.osd(id);
        OsdInfo is = after.osd(id);
        return was != null && is != null && was.boot() == is.boot() && was.up() == is.up();
    }
}
