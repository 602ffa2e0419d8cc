package io.nacre.monitor.rules;

import io.nacre.placement.Topology;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Answer.Refusal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** Which OSDs receive data, and how much. Nothing here may take a copy away before its replacement exists. */
public final class MembershipRules {
    private MembershipRules() {}

    /** Why a down OSD must not be marked out without an operator, if there is a reason. */
    public static Optional<String> keepsIn(ClusterMap map, int id) {
        if (map.isOn(Setting.NOOUT)) {
            return Optional.of("noout is on");
        }
        if (map.get(Setting.DOWN_OUT_INTERVAL) == 0) {
            return Optional.of("down-out-interval is 0");
        }
        List<OsdInfo> in = map.osds().stream().filter(OsdInfo::in).toList();
        if (2 * in.stream().filter(OsdInfo::up).count() < in.size()) {
            return Optional.of("most OSDs are down");
        }
        return poolWithoutRoom(map, id).map(pool -> "pool " + pool.name() + " has no other place for its copies");
    }

    /** Marks a down OSD out until it boots again. */
    public static ClusterMap autoOut(ClusterMap map, OsdInfo osd, Layouts layouts) {
        return mark(map, osd.marked(false, true), layouts);
    }

    /** Refuses, naming the PGs, if any would stop serving without these OSDs. */
    public static void checkStop(ClusterMap map, List<Integer> ids) throws RefusedException {
        for (int id : ids) {
            osd(map, id);
        }
        refuseIfAny(
                map,
                (settings, pg) -> pg.acting().stream().anyMatch(id -> ids.contains(id) && map.isUp(id))
                        && live(map, pg, ids) < settings.minSize(),
                "%s would have fewer live copies than min-size, and stop serving",
                "stop fewer OSDs, or first start the others and run `osdctl wait clean`");
    }

    static ClusterMap setIn(ClusterMap map, int id, boolean in, Layouts layouts) throws RefusedException {
        return UpSets.require(map, mark(map, osd(map, id).marked(in, false), layouts), PoolSettings::minSize);
    }

    static ClusterMap drain(ClusterMap map, int id, Layouts layouts) throws RefusedException {
        OsdInfo osd = osd(map, id);
        Optional<Pool> poolWithoutRoom = poolWithoutRoom(map, id);
        if (poolWithoutRoom.isPresent()) {
            throw RefusedException.of(
                    Refusal.UNSAFE,
                    "the data of pool '%s' on osd.%d has nowhere to go: %s"
                            .formatted(
                                    poolWithoutRoom.get().name(),
                                    id,
                                    UpSets.shortfall(map, poolWithoutRoom.get().settings(), Set.of(id))
                                            .orElseThrow()));
        }
        return mark(map, osd.marked(false, false), layouts);
    }

    static ClusterMap remove(ClusterMap map, int id, Layouts layouts) throws RefusedException {
        osd(map, id);
        refuseIfAny(
                map,
                (settings, pg) -> pg.lists(id),
                "osd." + id + " is still needed by %s",
                "run `osdctl osd drain " + id + "` first");
        // The map does not say which OSDs hold stale copies. After one more failure, this OSD's could be the best copy
        // that is left.
        refuseIfAny(
                map,
                (settings, pg) -> live(map, pg, List.of()) < settings.size(),
                "osd." + id + " may hold an old copy of %s, with fewer live copies than the pool's size",
                "start or add OSDs, or lower the size, and run `osdctl wait clean` first");
        byte[] topology = RefusedException.unlessValid(
                () -> Topology.fromBytes(map.topology()).withoutOsd(id).toBytes());
        List<OsdInfo> others = map.osds().stream().filter(osd -> osd.id() != id).toList();
        return UpSets.update(map, MapEdits.withOsds(map, others, topology), layouts);
    }

    static ClusterMap reweight(ClusterMap map, int id, double weight, Layouts layouts) throws RefusedException {
        osd(map, id);
        Topology topology = RefusedException.unlessValid(
                () -> Topology.fromBytes(map.topology()).withWeight(id, weight));
        return withTopology(map, topology, layouts);
    }

    static ClusterMap importTopology(ClusterMap map, byte[] bytes, Layouts layouts) throws RefusedException {
        Topology topology = RefusedException.unlessValid(() -> Topology.fromBytes(bytes));
        for (OsdInfo osd : map.osds()) {
            if (topology.parent(osd.id()).isEmpty()) {
                throw new RefusedException(
                        Refusal.UNSAFE,
                        "the new map has osd." + osd.id() + " in no bucket",
                        "list it under a host, or first drain it and run `osdctl osd rm " + osd.id() + "`");
            }
        }
        for (Pool pool : map.pools()) {
            String rule = pool.settings().rule();
            if (topology.rules().stream().noneMatch(other -> other.name().equals(rule))) {
                throw new RefusedException(
                        Refusal.UNSAFE,
                        "the new map lacks rule '" + rule + "', which pool '" + pool.name() + "' uses",
                        "keep a rule of that name until `osdctl pool set` has given the pool another");
            }
        }
        return withTopology(map, topology, layouts);
    }

    static OsdInfo osd(ClusterMap map, int id) throws RefusedException {
        OsdInfo osd = map.osd(id);
        if (osd == null) {
            throw new RefusedException(Refusal.NOT_FOUND, "there is no osd." + id, "`osdctl osd ls` lists the OSDs");
        }
        return osd;
    }

    private static ClusterMap withTopology(ClusterMap map, Topology topology, Layouts layouts) throws RefusedException {
        ClusterMap next = UpSets.update(map, MapEdits.withOsds(map, map.osds(), topology.toBytes()), layouts);
        return UpSets.require(map, next, PoolSettings::size);
    }

    private static ClusterMap mark(ClusterMap map, OsdInfo osd, Layouts layouts) {
        return UpSets.update(map, MapEdits.withOsd(map, osd, map.topology()), layouts);
    }

    /** A pool that has data on the OSD, and too few places without it. */
    private static Optional<Pool> poolWithoutRoom(ClusterMap map, int id) {
        // Ask only once for each rule and size. Each answer decodes the topology, and every status calls this for every
        // OSD that is down.
        Set<Map.Entry<String, Integer>> asked = new HashSet<>();
        return map.pools().stream()
                .filter(pool -> pool.pgs().stream().anyMatch(pg -> pg.lists(id)))
                .filter(pool -> asked.add(
                        Map.entry(pool.settings().rule(), pool.settings().size())))
                .filter(pool ->
                        UpSets.shortfall(map, pool.settings(), Set.of(id)).isPresent())
                .findFirst();
    }

    private static long live(ClusterMap map, PgState pg, List<Integer> without) {
        return pg.acting().stream()
                .filter(id -> !without.contains(id) && map.isUp(id))
                .count();
    }

    private static void refuseIfAny(
            ClusterMap map, BiPredicate<PoolSettings, PgState> endangered, String cause, String remedy)
            throws RefusedException {
        List<PgId> ids = map.pools().stream()
                .flatMap(pool -> IntStream.range(0, pool.pgs().size())
                        .filter(i -> endangered.test(pool.settings(), pool.pgs().get(i)))
                        .mapToObj(pool::pg))
                .toList();
        if (!ids.isEmpty()) {
            throw new RefusedException(Refusal.UNSAFE, cause.formatted(PgId.name(ids)), remedy);
        }
    }
}
