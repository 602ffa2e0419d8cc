package io.nacre.monitor.rules;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.Setting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Copies of a map with one part replaced. They apply no rule. */
public final class Maps {
    private Maps() {}

    /** The same contents under the next epoch: what the rules start from. */
    public static ClusterMap next(ClusterMap map) {
        return new ClusterMap(
                map.clusterId(),
                map.epoch() + 1,
                map.monitors(),
                map.osds(),
                map.pools(),
                map.topology(),
                map.config());
    }

    static ClusterMap withMonitors(ClusterMap map, List<MonitorInfo> monitors) {
        return new ClusterMap(
                map.clusterId(), map.epoch(), monitors, map.osds(), map.pools(), map.topology(), map.config());
    }

    static ClusterMap withOsd(ClusterMap map, OsdInfo osd, byte[] topology) {
        List<OsdInfo> osds = put(map.osds(), osd, Comparator.comparingInt(OsdInfo::id));
        return new ClusterMap(map.clusterId(), map.epoch(), map.monitors(), osds, map.pools(), topology, map.config());
    }

    static ClusterMap withPools(ClusterMap map, List<Pool> pools) {
        return new ClusterMap(
                map.clusterId(), map.epoch(), map.monitors(), map.osds(), pools, map.topology(), map.config());
    }

    static ClusterMap withConfig(ClusterMap map, List<Setting.Value> config) {
        return new ClusterMap(
                map.clusterId(), map.epoch(), map.monitors(), map.osds(), map.pools(), map.topology(), config);
    }

    static ClusterMap withPool(ClusterMap map, Pool pool) {
        return withPools(map, put(map.pools(), pool, Comparator.comparingInt(Pool::id)));
    }

    static ClusterMap withPg(ClusterMap map, Pool pool, int index, PgState state) {
        List<PgState> pgs = new ArrayList<>(pool.pgs());
        pgs.set(index, state);
        return withPool(map, pool.withPgs(pgs));
    }

    /** A sorted list with the item in place of any that sorts equal to it. */
    static <T> List<T> put(List<T> items, T item, Comparator<T> order) {
        return Stream.concat(items.stream().filter(other -> order.compare(other, item) != 0), Stream.of(item))
                .sorted(order)
                .toList();
    }
}
