package io.nacre.bench.write;

import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.ResourceUsage;
import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeightOption;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Times durable, replicated writes of new objects, and then the daemons at rest. */
@Command(name = "write", description = "Measure write rate and latency, memory and idle CPU.")
public final class WriteCommand extends Subcommand {
    // Beyond these the client itself holds writes back, and fewer than asked would be in flight.
    private static final int MAX_IN_FLIGHT = 8192;
    private static final long MAX_BYTES_IN_FLIGHT = 64 << 20;
    private static final int MAX_IDLE_SECONDS = 3600;

    @Option(names = "--objects", paramLabel = "N", description = "How many to write (default: 100000).")
    int objects = 100_000;

    @Option(names = "--in-flight", paramLabel = "N", description = "Writes under way at once (default: 32).")
    int inFlight = WriteLoad.IN_FLIGHT;

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "Further objects to write first, untimed (default: 0).")
    int warmUp;

    @Mixin
    TreeHeightOption height = new TreeHeightOption();

    @Option(
            names = "--idle",
            paramLabel = "SECONDS",
            description = "How long to watch the idle daemons afterwards; 0 skips it (default: 5).")
    int idleSeconds = 5;

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException {
        TestbedSetup setup = checkedSetup();
        WriteReport report;
        try (Testbed testbed = Testbed.start(setup, context.timeout())) {
            testbed.awaitQuiet();
            Histogram latencies = new ConcurrentHistogram(3);
            double seconds;
            try (Progress progress = context.out().progress("writing", setup.objects())) {
                WriteLoad.keepInFlight(
                        testbed, inFlight, IntStream.range(objects, setup.objects()), nanos -> progress.step(1));
                long startNanos = System.nanoTime();
                WriteLoad.keepInFlight(testbed, inFlight, IntStream.range(0, objects), nanos -> {
                    latencies.recordValue(nanos);
                    progress.step(1);
                });
                seconds = (double) (System.nanoTime() - startNanos) / 1e9;
            }
            List<WriteReport.Daemon> daemons = daemons(testbed);
            report = new WriteReport(
                    Machine.of(setup.dir()),
                    setup.seed(),
                    objects,
                    setup.size(),
                    inFlight,
                    setup.settings().pgs(),
                    Collections.max(testbed.treeHeights()),
                    seconds,
                    objects / seconds,
                    WriteReport.Latency.of(latencies),
                    daemons);
            testbed.verifyAll();
        }
        context.out().result(report, report.lines());
    }

    private TestbedSetup checkedSetup() throws IOException {
        TestbedOptions.inRange("--objects", objects, 1, TestbedOptions.MAX_OBJECTS);
        TestbedOptions.inRange("--warm-up", warmUp, 0, TestbedOptions.MAX_OBJECTS - objects);
        TestbedOptions.inRange("--idle", idleSeconds, 0, MAX_IDLE_SECONDS);
        TestbedSetup setup = options.setup(objects + warmUp, List.of(height.get()));
        TestbedOptions.inRange(
                "--in-flight", inFlight, 1, Math.min(MAX_IN_FLIGHT, MAX_BYTES_IN_FLIGHT / Math.max(1, setup.size())));
        return setup;
    }

    private List<WriteReport.Daemon> daemons(Testbed testbed) throws InterruptedException {
        List<LocalCluster.Daemon> daemons = testbed.cluster().ps();
        List<Long> pids = new ArrayList<>();
        List<@Nullable Long> resident = new ArrayList<>();
        for (LocalCluster.Daemon daemon : daemons) {
            Long pid = daemon.pid();
            if (pid == null) {
                throw Testbed.unverified(daemon.name() + " ended under the load");
            }
            pids.add(pid);
            resident.add(ResourceUsage.residentBytes(pid));
        }
        List<Double> shares = List.of();
        if (idleSeconds > 0) {
            testbed.awaitQuiet();
            shares = ResourceUsage.cpuShares(pids, Duration.ofSeconds(idleSeconds));
        }
        List<WriteReport.Daemon> lines = new ArrayList<>();
        for (int i = 0; i < daemons.size(); i++) {
            lines.add(new WriteReport.Daemon(
                    daemons.get(i).name(), resident.get(i), shares.isEmpty() ? null : 100 * shares.get(i)));
        }
        return lines;
    }
}
