package io.nacre.monitor.rules;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Lineage;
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
public final class MapEdits {
    /** Gives a PG's next state. */
    public interface PgEdit {
        PgState apply(Pool pool, int index, PgState pg);
    }

    private MapEdits() {}

    /** The same contents under the next epoch: what the rules start from. */
    public static ClusterMap next(ClusterMap map) {
        return new ClusterMap(
                map.clusterId(),
                map.epoch() + 1,
                map.lineage(),
                map.lastPoolId(),
                map.monitors(),
                map.osds(),
                map.pools(),
                map.topology(),
                map.config());
    }

    /** Marks the map as made by this leadership. A leadership enters the lineage with its first map (rule 11). */
    public static ClusterMap madeBy(ClusterMap map, long leadership) {
        Lineage lineage = map.lineage();
        return lineage.latest().id() == leadership
                ? map
                : new ClusterMap(
                        map.clusterId(),
                        map.epoch(),
                        lineage.plus(lineage.generation(), List.of(new Lineage.Leadership(leadership, map.epoch()))),
                        map.lastPoolId(),
                        map.monitors(),
                        map.osds(),
                        map.pools(),
                        map.topology(),
                        map.config());
    }

    public static ClusterMap withMonitors(ClusterMap map, List<MonitorInfo> monitors) {
        return new ClusterMap(
                map.clusterId(),
                map.epoch(),
                map.lineage(),
                map.lastPoolId(),
                monitors,
                map.osds(),
                map.pools(),
                map.topology(),
                map.config());
    }

    static ClusterMap withOsd(ClusterMap map, OsdInfo osd, byte[] topology) {
        return withOsds(map, put(map.osds(), osd, Comparator.comparingInt(OsdInfo::id)), topology);
    }

    static ClusterMap withOsds(ClusterMap map, List<OsdInfo> osds, byte[] topology) {
        return new ClusterMap(
                map.clusterId(),
                map.epoch(),
                map.lineage(),
                map.lastPoolId(),
                map.monitors(),
                osds,
                map.pools(),
                topology,
                map.config());
    }

    static ClusterMap withPools(ClusterMap map, List<Pool> pools) {
        return new ClusterMap(
                map.clusterId(),
                map.epoch(),
                map.lineage(),
                map.lastPoolId(),
                map.monitors(),
                map.osds(),
                pools,
                map.topology(),
                map.config());
    }

    static ClusterMap withConfig(ClusterMap map, List<Setting.Value> config) {
        return new ClusterMap(
                map.clusterId(),
                map.epoch(),
                map.lineage(),
                map.lastPoolId(),
                map.monitors(),
                map.osds(),
                map.pools(),
                map.topology(),
                config);
    }

    static ClusterMap withPool(ClusterMap map, Pool pool) {
        return withPools(map, put(map.pools(), pool, Comparator.comparingInt(Pool::id)));
    }

    static ClusterMap withPg(ClusterMap map, Pool pool, int index, PgState state) {
        List<PgState> pgs = new ArrayList<>(pool.pgs());
        pgs.set(index, state);
        return withPool(map, pool.withPgs(pgs));
    }

    /** Edits any number of PGs in one pass. */
    public static ClusterMap withEachPg(ClusterMap map, PgEdit edit) {
        List<Pool> pools = new ArrayList<>();
        for (Pool pool : map.pools()) {
            List<PgState> pgs = new ArrayList<>(pool.pgs().size());
            pool.pgs().forEach(pg -> pgs.add(edit.apply(pool, pgs.size(), pg)));
            pools.add(pgs.equals(pool.pgs()) ? pool : pool.withPgs(pgs));
        }
        return withPools(map, pools);
    }

    /** A sorted list with the item in place of any that sorts equal to it. */
    static <T> List<T> put(List<T> items, T item, Comparator<T> order) {
        return Stream.concat(items.stream().filter(other -> order.compare(other, item) != 0), Stream.of(item))
                .sorted(order)
                .toList();
    }
}
