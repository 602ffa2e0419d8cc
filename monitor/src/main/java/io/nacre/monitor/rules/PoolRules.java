package io.nacre.monitor.rules;

import io.nacre.placement.Topology;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.monitor.Answer.Refusal;
import io.nacre.protocol.monitor.Command;
import java.util.List;

/** Creating and changing pools. */
final class PoolRules {
    private static final int MAX_POOLS = 256;
    private static final int MAX_PGS = 32_768;

    private PoolRules() {}

    static ClusterMap create(ClusterMap map, Command.CreatePool create, int id, Layouts layouts)
            throws RefusedException {
        String name = RefusedException.unlessValid(() -> Names.check("pool", create.name()));
        PoolSettings settings = RefusedException.unlessValid(() -> withRuleName(map, create.settings()));
        if (map.pool(name) != null) {
            throw new RefusedException(
                    Refusal.INVALID,
                    "pool '" + name + "' exists already",
                    "choose another name, or change it with `osdctl pool set`");
        }
        if (map.osds().isEmpty()) {
            throw new RefusedException(
                    Refusal.UNAVAILABLE, "no OSD has joined the cluster yet", "start the OSDs first");
        }
        List<List<Integer>> ups = UpSets.place(map, new Layouts.Part(id, settings, false, List.of()), layouts);
        var pool = new Pool(
                id, name, map.epoch(), settings, Reshape.none(settings.pgs()), PgRules.create(map, settings, ups));
        requireMinSize(map, pool);
        return bounded(MapEdits.withPool(map, pool));
    }

    static ClusterMap set(ClusterMap map, Command.SetPool set, Layouts layouts) throws RefusedException {
        Pool pool = named(map, set.name());
        PoolSettings was = pool.settings();
        PoolSettings asked = RefusedException.unlessValid(() -> withRuleName(map, was.with(set.key(), set.value())));
        Reshape reshape =
                set.key().equals("pgs") && asked.pgs() != pool.reshape().targetPgs()
                        ? new Reshape(asked.pgs(), pool.reshape().epoch(), false)
                        : pool.reshape();
        ClusterMap next = UpSets.update(
                map, bounded(MapEdits.withPool(map, pool.with(asked.withPgs(was.pgs()), reshape))), layouts);
        if (asked.minSize() > was.minSize()) {
            requireMinSize(next, named(next, set.name()));
            if (set.key().equals("size") && wouldStop(map, pool, asked.minSize())) {
                throw new RefusedException(
                        Refusal.UNSAFE,
                        "that raises min-size to " + asked.minSize()
                                + ", so PGs would stop serving until they have more copies",
                        "raise the size by one at a time, with `osdctl wait clean` before each step");
            }
        }
        return UpSets.require(map, next, PoolSettings::size);
    }

    static ClusterMap remove(ClusterMap map, String name) throws RefusedException {
        Pool pool = named(map, name);
        if (pool.settings().isProtected()) {
            throw new RefusedException(
                    Refusal.UNSAFE,
                    "pool '" + name + "' is protected",
                    "to remove it all the same, first run `osdctl pool set " + name + " protected off`");
        }
        return MapEdits.withPools(
                map,
                map.pools().stream().filter(other -> other.id() != pool.id()).toList());
    }

    static Pool named(ClusterMap map, String name) throws RefusedException {
        Pool pool = map.pool(name);
        if (pool == null) {
            throw new RefusedException(
                    Refusal.NOT_FOUND, "there is no pool " + Names.quote(name), "`osdctl pool ls` lists the pools");
        }
        return pool;
    }

    /** Replaces a rule's id by its name. An operator may type either, but importing a topology can change the ids. */
    private static PoolSettings withRuleName(ClusterMap map, PoolSettings settings) {
        return settings.with(
                "rule",
                Topology.fromBytes(map.topology()).requireRule(settings.rule()).name());
    }

    private static ClusterMap bounded(ClusterMap map) throws RefusedException {
        int pgs = map.pools().stream()
                .mapToInt(pool -> Math.max(pool.pgs().size(), pool.reshape().targetPgs()))
                .sum();
        if (map.pools().size() > MAX_POOLS || pgs > MAX_PGS) {
            throw new RefusedException(
                    Refusal.INVALID,
                    "a cluster holds at most " + MAX_POOLS + " pools and " + MAX_PGS + " PGs",
                    "remove a pool or ask for fewer PGs");
        }
        return map;
    }

    private static boolean wouldStop(ClusterMap map, Pool pool, int minSize) {
        return pool.pgs().stream()
                .mapToInt(map::liveCopies)
                .anyMatch(live -> live >= pool.settings().minSize() && live < minSize);
    }

    private static void requireMinSize(ClusterMap map, Pool pool) throws RefusedException {
        if (UpSets.shortest(pool) < pool.settings().minSize()) {
            throw UpSets.unplaceable(Refusal.INVALID, map, pool);
        }
    }
}
