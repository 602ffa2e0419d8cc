package io.nacre.protocol.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What turns the map at {@code base} into that of {@code epoch}. Monitors and config are small, and come whole.
 *
 * @param leaderships those that the lineage gains
 * @param osds the OSDs that are new or changed
 * @param pools the pools that are new or changed
 * @param topology null if unchanged
 */
@SuppressWarnings("ArrayRecordComponent")
public record MapDelta(
        MapPosition base,
        int epoch,
        long generation,
        List<Lineage.Leadership> leaderships,
        int lastPoolId,
        List<MonitorInfo> monitors,
        List<OsdInfo> osds,
        List<Integer> removedOsds,
        List<PoolChange> pools,
        List<Integer> removedPools,
        byte @Nullable [] topology,
        List<Setting.Value> config) {
    /** A pool with the PGs that changed: all of them, if the pool or its PG count is new. */
    public record PoolChange(
            int id, String name, int created, PoolSettings settings, Reshape reshape, List<PgChange> pgs) {}

    /** The new state of one PG. */
    public record PgChange(int index, PgState state) {}

    public static MapDelta between(ClusterMap from, ClusterMap to) {
        Lineage.Leadership known = from.lineage().latest();
        return new MapDelta(
                from.position(),
                to.epoch(),
                to.lineage().generation(),
                known.equals(to.lineage().latest())
                        ? List.of()
                        : to.lineage().leaderships().stream()
                                .filter(each -> each.firstEpoch() > known.firstEpoch())
                                .toList(),
                to.lastPoolId(),
                to.monitors(),
                to.osds().stream()
                        .filter(osd -> !osd.equals(from.osd(osd.id())))
                        .toList(),
                from.osds().stream()
                        .map(OsdInfo::id)
                        .filter(id -> to.osd(id) == null)
                        .toList(),
                to.pools().stream()
                        .filter(pool -> !pool.equals(from.pool(pool.id())))
                        .map(pool -> change(from.pool(pool.id()), pool))
                        .toList(),
                from.pools().stream()
                        .map(Pool::id)
                        .filter(id -> to.pool(id) == null)
                        .toList(),
                Arrays.equals(from.topology(), to.topology()) ? null : to.topology(),
                to.config());
    }

    /** Where the map that this makes stands. */
    public MapPosition position() {
        return new MapPosition(
                generation,
                epoch,
                leaderships.isEmpty()
                        ? base.leadership()
                        : leaderships.get(leaderships.size() - 1).id());
    }

    /** The next map, with its OSDs and pools in the order of their ids. */
    public ClusterMap applyTo(ClusterMap map) {
        if (!map.position().equals(base)) {
            throw new IllegalArgumentException(
                    "the change to epoch " + epoch + " follows " + base + ", not " + map.position());
        }
        Map<Integer, OsdInfo> nextOsds = new TreeMap<>();
        map.osds().forEach(osd -> nextOsds.put(osd.id(), osd));
        osds.forEach(osd -> nextOsds.put(osd.id(), osd));
        removedOsds.forEach(nextOsds::remove);
        Map<Integer, Pool> nextPools = new TreeMap<>();
        map.pools().forEach(pool -> nextPools.put(pool.id(), pool));
        pools.forEach(change -> nextPools.put(change.id(), apply(map.pool(change.id()), change)));
        removedPools.forEach(nextPools::remove);
        return new ClusterMap(
                map.clusterId(),
                epoch,
                map.lineage().plus(generation, leaderships),
                Math.max(map.lastPoolId(), lastPoolId),
                monitors,
                List.copyOf(nextOsds.values()),
                List.copyOf(nextPools.values()),
                topology == null ? map.topology() : topology,
                config);
    }

    private static PoolChange change(@Nullable Pool from, Pool to) {
        List<PgChange> pgs = new ArrayList<>();
        for (int i = 0; i < to.pgs().size(); i++) {
            PgState state = to.pgs().get(i);
            if (from == null
                    || from.pgs().size() != to.pgs().size()
                    || !state.equals(from.pgs().get(i))) {
                pgs.add(new PgChange(i, state));
            }
        }
        return new PoolChange(to.id(), to.name(), to.created(), to.settings(), to.reshape(), pgs);
    }

    private static Pool apply(@Nullable Pool from, PoolChange change) {
        PgState[] pgs = new PgState[change.settings().pgs()];
        if (from != null && from.pgs().size() == pgs.length) {
            Arrays.setAll(pgs, from.pgs()::get);
        }
        change.pgs().forEach(pg -> pgs[pg.index()] = pg.state());
        return new Pool(
                change.id(), change.name(), change.created(), change.settings(), change.reshape(), List.of(pgs));
    }
}
