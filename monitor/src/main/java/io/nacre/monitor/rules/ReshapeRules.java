package io.nacre.monitor.rules;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The steps of a split and of a merge. The leader takes each only when the PGs' reports allow it. */
public final class ReshapeRules {
    private ReshapeRules() {}

    /**
     * Splits the pool to its target count in one step. Each child starts a new interval with its parent's acting set,
     * which holds all of its writes (rule 10).
     */
    public static ClusterMap split(ClusterMap map, Pool pool, Layouts layouts) {
        int count = pool.reshape().targetPgs();
        PoolSettings settings = pool.settings().withPgs(count);
        List<List<Integer>> ups =
                UpSets.place(map, new Layouts.Part(pool.id(), settings, false, UpSets.of(pool)), layouts);
        List<PgState> children = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            PgState parent = pool.pgs().get(i / (count / pool.pgs().size()));
            children.add(new PgState(
                    map.epoch(), ups.get(i), parent.acting(), parent.primarySince(), parent.lossAccepted()));
        }
        return recut(map, pool, children);
    }

    /** Whether both halves of each pair have the same up set. */
    public static boolean isPaired(Pool pool) {
        return IntStream.range(0, pool.pgs().size() / 2)
                .allMatch(i -> pool.pgs()
                        .get(2 * i)
                        .up()
                        .equals(pool.pgs().get(2 * i + 1).up()));
    }

    /** Whether the map allows a merge: the pairs are held by exactly their up sets, and those are up. */
    public static boolean isGathered(ClusterMap map, Pool pool) {
        return pool.merging() && isPaired(pool) && pool.pgs().stream().allMatch(pg -> PgRules.isPlaced(map, pg));
    }

    /** Sends both halves of each pair to where their merged PG belongs. */
    public static ClusterMap pair(ClusterMap map, Pool pool, Layouts layouts) {
        var part = new Layouts.Part(pool.id(), pool.settings(), true, UpSets.of(pool));
        return PgRules.settle(map, map, Map.of(pool.id(), UpSets.place(map, part, layouts)));
    }

    /** Starts or ends the pause in which a merge commits. Either way every PG gets a new interval. */
    public static ClusterMap quiesce(ClusterMap map, Pool pool, boolean quiescing) {
        var reshape = new Reshape(pool.reshape().targetPgs(), pool.reshape().epoch(), quiescing);
        return PgRules.settle(map, MapEdits.withPool(map, pool.with(pool.settings(), reshape)), Map.of());
    }

    /** Halves the PG count of a pool that is gathered and quiet (rule 10). */
    public static ClusterMap merge(ClusterMap map, Pool pool) {
        if (!pool.reshape().quiescing() || !isGathered(map, pool)) {
            throw new IllegalStateException(
                    "rule 10 is broken: the %d PGs of pool %s would merge in epoch %d, but are not paused in pairs on their up sets"
                            .formatted(pool.pgs().size(), pool.name(), map.epoch()));
        }
        List<PgState> merged = new ArrayList<>();
        for (int i = 0; i < pool.pgs().size(); i += 2) {
            PgState low = pool.pgs().get(i);
            int loss = Math.max(low.lossAccepted(), pool.pgs().get(i + 1).lossAccepted());
            merged.add(new PgState(map.epoch(), low.up(), low.up(), map.epoch(), loss));
        }
        return recut(map, pool, merged);
    }

    private static ClusterMap recut(ClusterMap map, Pool pool, List<PgState> pgs) {
        var reshape = new Reshape(pool.reshape().targetPgs(), map.epoch(), false);
        return MapEdits.withPool(
                map, pool.with(pool.settings().withPgs(pgs.size()), reshape).withPgs(pgs));
    }
}
