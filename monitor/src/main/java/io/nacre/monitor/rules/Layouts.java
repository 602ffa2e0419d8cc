package io.nacre.monitor.rules;

import io.nacre.placement.Placer;
import io.nacre.placement.Topology;
import io.nacre.protocol.map.PoolSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Computes up sets. That can take long, so the leader's implementation works in the background, and throws to have the
 * caller try again later.
 */
public interface Layouts {
    Layouts AT_ONCE = Request::compute;

    /**
     * The up sets of each pool of the request, by pool id and PG index.
     *
     * @throws NotReadyException if they are being computed elsewhere
     */
    Map<Integer, List<List<Integer>>> get(Request request);

    /** Says that the up sets are not ready. The rule that asked for them has changed nothing, and can be run again. */
    final class NotReadyException extends RuntimeException {
        public NotReadyException() {
            super(null, null, false, false);
        }
    }

    /**
     * One pool to be placed.
     *
     * @param paired whether each two PGs get the up set of the one that they will merge into
     * @param previous its up sets so far, for any PG count; empty to start afresh
     */
    record Part(int id, PoolSettings settings, boolean paired, List<List<Integer>> previous) {}

    /** All that up sets depend on, so equal requests have equal results. */
    record Request(Topology topology, Set<Integer> out, boolean balanced, List<Part> pools) {
        public Map<Integer, List<List<Integer>>> compute() {
            Map<Integer, List<List<Integer>>> layouts = new TreeMap<>();
            pools.forEach(pool -> layouts.put(pool.id(), compute(pool)));
            return layouts;
        }

        private List<List<Integer>> compute(Part pool) {
            PoolSettings settings = pool.settings();
            Placer placer = topology.placer(settings.rule(), settings.placement(), settings.size(), out);
            int group = pool.paired() ? 2 : 1;
            int count = settings.pgs() / group;
            Map<Integer, List<Integer>> exceptions =
                    balanced ? placer.balance(pool.id(), count, pool.previous()) : Map.of();
            List<List<Integer>> ups = new ArrayList<>();
            for (int pg = 0; pg < count; pg++) {
                List<Integer> exception = exceptions.get(pg);
                ups.addAll(
                        Collections.nCopies(group, exception != null ? exception : placer.place(pool.id(), pg, count)));
            }
            return ups;
        }
    }
}
