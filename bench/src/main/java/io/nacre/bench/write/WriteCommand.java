package io.nacre.bench.write;

import io.nacre.bench.rig.HeightOption;
import io.nacre.bench.rig.Machine;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.RigOptions;
import io.nacre.bench.rig.Setup;
import io.nacre.bench.rig.Usage;
import io.nacre.tools.cli.Context;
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
    int inFlight = Writes.IN_FLIGHT;

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "Further objects to write first, untimed (default: 0).")
    int warmUp;

    @Mixin
    HeightOption height = new HeightOption();

    @Option(
            names = "--idle",
            paramLabel = "SECONDS",
            description = "How long to watch the idle daemons afterwards; 0 skips it (default: 5).")
    int idleSeconds = 5;

    @Mixin
    RigOptions options = new RigOptions();

    @Override
    protected void run(Context context) throws IOException, InterruptedException {
        Setup setup = checkedSetup();
        WriteReport report;
        try (Rig rig = Rig.start(setup, context.timeout())) {
            rig.awaitQuiet();
            Histogram latencies = new ConcurrentHistogram(3);
            double seconds;
            try (Progress progress = context.out().progress("writing", setup.objects())) {
                Writes.keepInFlight(
                        rig, inFlight, IntStream.range(objects, setup.objects()), nanos -> progress.step(1));
                long startNanos = System.nanoTime();
                Writes.keepInFlight(rig, inFlight, IntStream.range(0, objects), nanos -> {
                    latencies.recordValue(nanos);
                    progress.step(1);
                });
                seconds = (double) (System.nanoTime() - startNanos) / 1e9;
            }
            List<WriteReport.Daemon> daemons = daemons(rig);
            report = new WriteReport(
                    Machine.of(setup.dir()),
                    setup.seed(),
                    objects,
                    setup.size(),
                    inFlight,
                    setup.settings().pgs(),
                    Collections.max(rig.treeHeights()),
                    seconds,
                    objects / seconds,
                    WriteReport.Latency.of(latencies),
                    daemons);
            rig.verifyAll();
        }
        context.out().result(report, report.lines());
    }

    private Setup checkedSetup() throws IOException {
        RigOptions.inRange("--objects", objects, 1, RigOptions.MAX_OBJECTS);
        RigOptions.inRange("--warm-up", warmUp, 0, RigOptions.MAX_OBJECTS - objects);
        RigOptions.inRange("--idle", idleSeconds, 0, MAX_IDLE_SECONDS);
        Setup setup = options.setup(objects + warmUp, List.of(height.get()));
        RigOptions.inRange(
                "--in-flight", inFlight, 1, Math.min(MAX_IN_FLIGHT, MAX_BYTES_IN_FLIGHT / Math.max(1, setup.size())));
        return setup;
    }

    private List<WriteReport.Daemon> daemons(Rig rig) throws InterruptedException {
        List<LocalCluster.Daemon> daemons = rig.cluster().ps();
        List<Long> pids = new ArrayList<>();
        List<@Nullable Long> resident = new ArrayList<>();
        for (LocalCluster.Daemon daemon : daemons) {
            Long pid = daemon.pid();
            if (pid == null) {
                throw Rig.unverified(daemon.name() + " ended under the load");
            }
            pids.add(pid);
            resident.add(Usage.residentBytes(pid));
        }
        List<Double> shares = List.of();
        if (idleSeconds > 0) {
            rig.awaitQuiet();
            shares = Usage.cpuShares(pids, Duration.ofSeconds(idleSeconds));
        }
        List<WriteReport.Daemon> lines = new ArrayList<>();
        for (int i = 0; i < daemons.size(); i++) {
            lines.add(new WriteReport.Daemon(
                    daemons.get(i).name(), resident.get(i), shares.isEmpty() ? null : 100 * shares.get(i)));
        }
        return lines;
    }
}
