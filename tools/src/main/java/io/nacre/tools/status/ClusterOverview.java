package io.nacre.tools.status;

import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.PgReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A status, with its PGs sorted into pools. */
public record ClusterOverview(StatusSummary summary, List<Pool> pools) {
    /** A state that {@code pgs} of a pool's PGs are in. {@code look} is a released JSON field. */
    public record State(String state, PgDisplayState look, int pgs) {}

    /**
     * A pool and its PGs.
     *
     * @param objects null, like {@code bytes}, unless every PG has reported
     * @param grid for each PG, the position of its state in {@code states}
     * @param acting for each PG, its acting set
     */
    public record Pool(
            int id,
            String name,
            @Nullable Long objects,
            @Nullable Long bytes,
            List<State> states,
            List<Integer> grid,
            List<List<Integer>> acting,
            List<RunningRecovery> recoveries) {
        public int count(PgDisplayState look) {
            return states.stream()
                    .filter(state -> state.look == look)
                    .mapToInt(State::pgs)
                    .sum();
        }
    }

    private record Kind(String state, PgDisplayState look) {}

    public static ClusterOverview of(ClusterStatus status) {
        Map<Integer, List<ClusterStatus.Pg>> pgs = status.pgs().stream()
                .collect(Collectors.groupingBy(pg -> pg.id().pool()));
        return new ClusterOverview(
                StatusSummary.of(status),
                status.pools().stream()
                        .map(pool -> pool(pool, pgs.getOrDefault(pool.id(), List.of())))
                        .toList());
    }

    private static Pool pool(ClusterStatus.PoolName pool, List<ClusterStatus.Pg> pgs) {
        List<Kind> each = pgs.stream()
                .map(pg -> new Kind(pg.state(), PgDisplayState.of(pg)))
                .toList();
        Map<Kind, Integer> counts = new LinkedHashMap<>();
        each.forEach(kind -> counts.merge(kind, 1, Integer::sum));
        List<Kind> kinds = new ArrayList<>(counts.keySet());
        List<State> states = new ArrayList<>();
        counts.forEach((kind, count) -> states.add(new State(kind.state, kind.look, count)));
        List<PgReport> reports = pgs.stream()
                .map(ClusterStatus.Pg::report)
                .filter(Objects::nonNull)
                .toList();
        boolean whole = reports.size() == pgs.size();
        return new Pool(
                pool.id(),
                pool.name(),
                whole ? reports.stream().mapToLong(PgReport::objects).sum() : null,
                whole ? reports.stream().mapToLong(PgReport::bytes).sum() : null,
                states,
                each.stream().map(kinds::indexOf).toList(),
                pgs.stream().map(ClusterStatus.Pg::acting).toList(),
                pgs.stream().flatMap(pg -> RunningRecovery.of(pg).stream()).toList());
    }
}
