package io.nacre.bench.churn;

import io.nacre.placement.Strategy;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;

/** What {@code bench churn} prints. In a simulated run every time is simulated too. */
record ChurnReport(
        boolean simulated,
        long seed,
        int osds,
        int pgs,
        int objects,
        int joins,
        int leaves,
        int crashes,
        List<Run> runs) {
    /** Latencies include the requests that failed. */
    record Requests(long sent, long succeeded, double p50Millis, double p99Millis, double maxMillis) {}

    /** Of the objects on each OSD that is left at the end. */
    record Balance(double mean, double variance, long min, long max) {
        static Balance of(List<Long> counts) {
            LongSummaryStatistics all =
                    counts.stream().mapToLong(Long::longValue).summaryStatistics();
            double variance = counts.stream()
                    .mapToDouble(count -> Math.pow(count.doubleValue() - all.getAverage(), 2))
                    .average()
                    .orElse(0);
            return new Balance(all.getAverage(), variance, all.getMin(), all.getMax());
        }
    }

    /** One placement's outcome. {@code settled} says that the cluster got clean after the last event. */
    record Run(
            Strategy placement,
            double seconds,
            boolean settled,
            Requests requests,
            Balance objectsPerOsd,
            long objectsMoved,
            long minimumMoved,
            int objectsLost) {}

    List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add("%d %s OSDs, %d PGs, %d objects, seed %d; joins: %d, leaves: %d, crashes: %d"
                .formatted(osds, simulated ? "simulated" : "real", pgs, objects, seed, joins, leaves, crashes));
        Table table = new Table(
                "PLACEMENT",
                ">REQUESTS",
                ">SUCCESS",
                ">P50 MS",
                ">P99 MS",
                ">MAX MS",
                ">PER OSD",
                ">VARIANCE",
                ">MOVED",
                ">MINIMUM",
                ">RATIO",
                ">LOST");
        for (Run run : runs) {
            Requests requests = run.requests;
            table.row(
                    Text.word(run.placement),
                    requests.sent,
                    decimal(100.0 * (double) requests.succeeded / (double) Math.max(1, requests.sent)) + "%",
                    decimal(requests.p50Millis),
                    decimal(requests.p99Millis),
                    decimal(requests.maxMillis),
                    decimal(run.objectsPerOsd.mean),
                    decimal(run.objectsPerOsd.variance),
                    run.objectsMoved,
                    run.minimumMoved,
                    run.minimumMoved == 0 ? null : decimal((double) run.objectsMoved / (double) run.minimumMoved),
                    run.objectsLost);
        }
        lines.addAll(table.lines());
        return lines;
    }

    private static String decimal(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }
}
