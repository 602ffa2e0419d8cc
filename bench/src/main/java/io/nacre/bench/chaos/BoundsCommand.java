package io.nacre.bench.chaos;

import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.client.internal.Admin;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command.SetConfig;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "bounds",
        description = "Show whether memory, storage and restart times level off while an OSD is down.")
public final class BoundsCommand extends Subcommand {
    private static final String POOL = "bounds";
    private static final int OBJECTS = 10_000;
    private static final int OBJECT_BYTES = 1024;
    private static final double MIB = 1 << 20;
    private static final String ABSENT = "osd.2";
    // A restart would hide a leak, so the other daemons run throughout.
    private static final String RESTARTED_OSD = "osd.1";
    private static final String RESTARTED_MONITOR = "mon.2";

    record Point(long overwrites, int epoch) {}

    /** {@code growth} is the peak of the later half of the values over that of the earlier half. */
    record Series(String daemon, String gauge, List<Double> values, double growth) {}

    record CatchUp(double seconds, Set<RecoveryRecord.Method> methods, long objectsPushed, long copiesCompared) {}

    record Report(List<Point> points, List<Series> series, CatchUp catchUp, List<String> violations) {}

    @Option(names = "--overwrites", paramLabel = "N", description = "Of 1 KiB, over 10000 objects (default: 1000000).")
    long overwrites = 1_000_000;

    @Option(names = "--map-changes", paramLabel = "N", description = "New epochs (default: 10000).")
    long mapChanges = 10_000;

    @Option(names = "--samples", paramLabel = "N", description = "Evenly spaced points to measure at (default: 8).")
    int samples = 8;

    private final Map<List<String>, List<Double>> values = new LinkedHashMap<>();

    @Override
    protected void run(CommandContext context) throws IOException {
        TestbedOptions.inRange("--overwrites", overwrites, 0, 1_000_000_000);
        TestbedOptions.inRange("--map-changes", mapChanges, 0, 10_000_000);
        TestbedOptions.inRange("--samples", samples, 2, 100);
        ChaosTestbed.run(context, 3, 3, false, testbed -> {
            Report report = run(testbed);
            context.out().result(report, lines(report));
        });
    }

    private Report run(ChaosTestbed testbed) throws IOException {
        testbed.cluster.createPool(POOL, PoolSettings.DEFAULTS);
        Admin admin = testbed.cluster.admin();
        ExpectedContents expected = new ExpectedContents(POOL);
        OverwriteLoad load = new OverwriteLoad(testbed.cluster.client(), POOL, OBJECTS, OBJECT_BYTES, expected);
        load.write(OBJECTS);
        testbed.awaitWhole();
        testbed.kill(ABSENT);
        List<Point> points = new ArrayList<>();
        long changes = 0;
        for (int sample = 1; sample <= samples; sample++) {
            long due = overwrites * sample / samples;
            load.write(OBJECTS + due - load.written());
            while (changes < mapChanges * sample / samples) {
                // Each value is new, and far above any real rate.
                admin.command(new SetConfig("recovery-rate", Long.toString((1L << 36) + ++changes)));
            }
            points.add(new Point(due, admin.map().epoch()));
            measure(testbed);
            testbed.log("sample " + sample + "/" + samples + " after " + Text.count(due, "overwrite"));
        }
        List<Series> series = new ArrayList<>();
        values.forEach((key, row) -> series.add(new Series(key.get(0), key.get(1), row, growth(row))));
        series.sort(Comparator.comparing(Series::gauge));
        CatchUp catchUp = catchUp(testbed, expected);
        return new Report(points, series, catchUp, testbed.violations());
    }

    private void measure(ChaosTestbed testbed) throws IOException {
        for (String name : testbed.cluster.names()) {
            if (!name.equals(ABSENT)) {
                note(name, "resident_mib", ProcessGauges.resident(testbed.pid(name)) / MIB);
                note(name, "anonymous_mib", ProcessGauges.anonymous(testbed.pid(name)) / MIB);
                note(name, "live_heap_mib", ProcessGauges.liveHeap(testbed.pid(name)) / MIB);
                note(
                        name,
                        "stored_mib",
                        ProcessGauges.stored(testbed.cluster.dataDir(name).resolve("db")) / MIB);
            }
        }
        restart(testbed, RESTARTED_OSD, status -> status.pgs().stream().allMatch(ClusterStatus.Pg::active));
        restart(testbed, RESTARTED_MONITOR, ChaosTestbed::allVote);
    }

    /** Times the way from a new process to service, once the cluster has missed the old one. */
    private void restart(ChaosTestbed testbed, String name, Predicate<ClusterStatus> serves) {
        testbed.kill(name);
        testbed.await(name + " was not missed", serves.negate());
        long startNanos = System.nanoTime();
        testbed.spawn(name);
        testbed.await(name + " did not come back", serves);
        note(name, "restart_seconds", BackgroundThreads.secondsSince(startNanos));
    }

    private void note(String daemon, String gauge, double value) {
        values.computeIfAbsent(List.of(daemon, gauge), key -> new ArrayList<>()).add(value);
    }

    private static CatchUp catchUp(ChaosTestbed testbed, ExpectedContents expected) throws IOException {
        testbed.cluster.admin().command(new SetConfig("recovery-rate", "0"));
        int osd = testbed.cluster.daemon(ABSENT).id();
        long startNanos = System.nanoTime();
        testbed.spawn(ABSENT);
        testbed.awaitWhole();
        double seconds = BackgroundThreads.secondsSince(startNanos);
        List<RecoveryRecord> recoveries = testbed.cluster.admin().history().stream()
                .filter(recovery -> recovery.target() == osd)
                .toList();
        return new CatchUp(
                seconds,
                recoveries.stream().map(RecoveryRecord::method).collect(Collectors.toCollection(TreeSet::new)),
                recoveries.stream().mapToLong(RecoveryRecord::pushed).sum(),
                ExpectedContents.verify(testbed, List.of(expected)));
    }

    /** Peaks, because logs and memtables fill and empty in turn. */
    private static double growth(List<Double> row) {
        int half = row.size() / 2;
        return Collections.max(row.subList(half, row.size())) / Collections.max(row.subList(0, half));
    }

    private static List<String> lines(Report report) {
        List<String> headings = new ArrayList<>(List.of("overwrites", ""));
        List<String> epochs = new ArrayList<>(List.of("epoch", ""));
        for (Point point : report.points()) {
            headings.add(">" + Text.count(point.overwrites()));
            epochs.add(Text.count(point.epoch()));
        }
        headings.add(">growth");
        epochs.add("");
        Table table = new Table(headings.toArray(String[]::new)).row(epochs.toArray());
        for (Series series : report.series()) {
            List<String> cells = new ArrayList<>(List.of(series.gauge(), series.daemon()));
            series.values().forEach(value -> cells.add(String.format(Locale.ROOT, "%.1f", value)));
            cells.add(String.format(Locale.ROOT, "%.2fx", series.growth()));
            table.row(cells.toArray());
        }
        List<String> lines = new ArrayList<>(table.lines());
        CatchUp catchUp = report.catchUp();
        lines.add("Growth is the later half's peak over the earlier half's. %s and %s restart after each sample."
                .formatted(RESTARTED_OSD, RESTARTED_MONITOR));
        lines.add("%s started and caught up in %s, by %s, with %s pushed; %s copies were compared byte for byte."
                .formatted(
                        ABSENT,
                        Text.seconds(catchUp.seconds()),
                        catchUp.methods().stream().map(Text::word).collect(Collectors.joining(" and ")),
                        Text.count(catchUp.objectsPushed(), "object"),
                        Text.count(catchUp.copiesCompared())));
        return lines;
    }
}
