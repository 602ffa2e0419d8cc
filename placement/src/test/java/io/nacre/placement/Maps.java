package io.nacre.placement;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Topologies and tallies that the tests share. */
final class Maps {
    private Maps() {}

    /** Equal OSDs, numbered host by host; even ones are ssd, odd ones hdd. */
    static Topology grid(int hosts, int osdsPerHost) {
        Topology topology = Topology.initial();
        for (int id = 0; id < hosts * osdsPerHost; id++) {
            topology = topology.withOsd(id, "host" + id / osdsPerHost, 1, id % 2 == 0 ? "ssd" : "hdd");
        }
        return topology;
    }

    /** Adds a rule named "r", from steps separated by semicolons. */
    static Topology withSteps(Topology topology, String steps) {
        String rule = "rule r { step " + steps.replace(";", " step ") + " }";
        return CrushText.parse(CrushText.format(topology) + rule).topology();
    }

    static Placer straw(Topology topology, int replicas, Integer... out) {
        return topology.placer(Topology.DEFAULT_RULE, Strategy.STRAW, replicas, Set.of(out));
    }

    static List<List<Integer>> placeAll(Placer placer, int pgCount) {
        return IntStream.range(0, pgCount)
                .mapToObj(pg -> placer.place(1, pg, pgCount))
                .toList();
    }

    static Map<Integer, Integer> counts(List<List<Integer>> pgs) {
        Map<Integer, Integer> counts = new TreeMap<>();
        pgs.forEach(osds -> osds.forEach(osd -> counts.merge(osd, 1, Integer::sum)));
        return counts;
    }

    /** The OSD of each replica that has to be copied. */
    static List<Integer> arrivals(List<List<Integer>> before, List<List<Integer>> after) {
        return IntStream.range(0, after.size())
                .boxed()
                .flatMap(pg ->
                        after.get(pg).stream().filter(osd -> !before.get(pg).contains(osd)))
                .toList();
    }
}
