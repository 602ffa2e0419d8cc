package io.nacre.monitor.rules;

import io.nacre.placement.Device;
import io.nacre.placement.Strategy;
import io.nacre.placement.Topology;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Answer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/**
 * Decides when PGs are placed anew. The balancer's exceptions are not stored separately, since the map's up sets
 * already include them.
 */
public final class UpSets {
    private UpSets() {}

    /**
     * Why a pool's rule could not give every PG its full size if these OSDs were out too, and the remedy. Empty if it
     * could.
     */
    public static Optional<String> shortfall(ClusterMap map, PoolSettings settings, Set<Integer> alsoOut) {
        Topology topology = Topology.fromBytes(map.topology());
        Set<Integer> out = out(map, topology);
        out.addAll(alsoOut);
        // The strategy makes no difference here, and a ring is costly to build.
        return topology.placer(settings.rule(), Strategy.STRAW, settings.size(), out)
                .shortfall();
    }

    /** The length of the pool's shortest up set. */
    public static int shortest(Pool pool) {
        return pool.pgs().stream().mapToInt(pg -> pg.up().size()).min().orElseThrow();
    }

    /** Places the pools whose inputs have changed, and brings every PG in line. */
    static ClusterMap update(ClusterMap before, ClusterMap after, Layouts layouts) {
        boolean all = !Arrays.equals(before.topology(), after.topology())
                || !in(before).equals(in(after))
                || before.isOn(Setting.BALANCER) != after.isOn(Setting.BALANCER);
        List<Layouts.Part> parts = new ArrayList<>();
        for (Pool pool : after.pools()) {
            Pool was = Objects.requireNonNull(before.pool(pool.id()));
            PoolSettings settings = pool.settings();
            boolean afresh = was.settings().placement() != settings.placement();
            if (all
                    || afresh
                    || was.settings().size() != settings.size()
                    || !was.settings().rule().equals(settings.rule())
                    || (was.merging() && !pool.merging())) {
                parts.add(new Layouts.Part(pool.id(), settings, pool.merging(), afresh ? List.of() : of(pool)));
            }
        }
        return PgRules.settle(before, after, parts.isEmpty() ? Map.of() : layouts.get(request(after, parts)));
    }

    static List<List<Integer>> place(ClusterMap map, Layouts.Part pool, Layouts layouts) {
        return Objects.requireNonNull(layouts.get(request(map, List.of(pool))).get(pool.id()));
    }

    static List<List<Integer>> of(Pool pool) {
        return pool.pgs().stream().map(PgState::up).toList();
    }

    /** Refuses a change that shortens a pool's up sets to less than what it needs. */
    static ClusterMap require(ClusterMap before, ClusterMap after, ToIntFunction<PoolSettings> needed)
            throws RefusedException {
        for (Pool pool : after.pools()) {
            int had = shortest(Objects.requireNonNull(before.pool(pool.id())));
            if (shortest(pool) < Math.min(had, needed.applyAsInt(pool.settings()))) {
                throw unplaceable(Answer.Refusal.UNSAFE, after, pool);
            }
        }
        return after;
    }

    static RefusedException unplaceable(Answer.Refusal kind, ClusterMap map, Pool pool) {
        return RefusedException.of(
                kind,
                "pool '%s' would have a place for only %d of its %d copies: %s"
                        .formatted(
                                pool.name(),
                                shortest(pool),
                                pool.settings().size(),
                                shortfall(map, pool.settings(), Set.of()).orElse("too few OSDs; add some")));
    }

    private static Layouts.Request request(ClusterMap map, List<Layouts.Part> parts) {
        Topology topology = Topology.fromBytes(map.topology());
        return new Layouts.Request(topology, out(map, topology), map.isOn(Setting.BALANCER), parts);
    }

    /** An imported topology may list devices that have never booted. They are out until they do. */
    private static Set<Integer> out(ClusterMap map, Topology topology) {
        Set<Integer> out = topology.devices().stream().map(Device::id).collect(Collectors.toCollection(TreeSet::new));
        in(map).forEach(out::remove);
        return out;
    }

    private static List<Integer> in(ClusterMap map) {
        return map.osds().stream().filter(OsdInfo::in).map(OsdInfo::id).toList();
    }
}
