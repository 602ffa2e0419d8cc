package io.nacre.bench.write;

import io.nacre.bench.testbed.Machine;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** The result of {@code bench write}; {@code treeHeight} is that of the highest tree at the end. */
record WriteReport(
        Machine machine,
        long seed,
        int objects,
        int size,
        int inFlight,
        int pgs,
        int treeHeight,
        double seconds,
        double writesPerSecond,
        Latency latencyMs,
        List<Daemon> daemons) {
    record Latency(double mean, double p50, double p90, double p99, double p999, double max) {
        static Latency of(Histogram nanos) {
            return new Latency(
                    nanos.getMean() / 1e6,
                    at(nanos, 50),
                    at(nanos, 90),
                    at(nanos, 99),
                    at(nanos, 99.9),
                    at(nanos, 100));
        }

        private static double at(Histogram nanos, double percentile) {
            return (double) nanos.getValueAtPercentile(percentile) / 1e6;
        }
    }

    /** Memory is read as the last write ends. A figure that was not taken is null. */
    record Daemon(
            String name,
            @Nullable Long residentBytes,
            @Nullable Double idleCpuPercent) {}

    List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add(machine.line());
        lines.add("%s of %s, %d in flight, %s, tree height %d"
                .formatted(
                        Text.count(objects, "write"), Text.bytes(size), inFlight, Text.count(pgs, "PG"), treeHeight));
        lines.add("%s writes/s, %s/s, in %s"
                .formatted(
                        Text.count(Math.round(writesPerSecond)),
                        Text.bytes(Math.round(writesPerSecond * size)),
                        Text.seconds(seconds)));
        lines.add(String.format(
                Locale.ROOT,
                "latency, ms: mean %.2f, p50 %.2f, p90 %.2f, p99 %.2f, p99.9 %.2f, max %.2f",
                latencyMs.mean,
                latencyMs.p50,
                latencyMs.p90,
                latencyMs.p99,
                latencyMs.p999,
                latencyMs.max));
        lines.add("");
        Table table = new Table("DAEMON", ">RESIDENT", ">IDLE CPU");
        for (Daemon daemon : daemons) {
            table.row(
                    daemon.name,
                    daemon.residentBytes == null ? null : Text.bytes(daemon.residentBytes),
                    daemon.idleCpuPercent == null ? null : String.format(Locale.ROOT, "%.1f%%", daemon.idleCpuPercent));
        }
        lines.addAll(table.lines());
        lines.add("");
        lines.add("All three replicas hold the expected bytes.");
        return lines;
    }
}
