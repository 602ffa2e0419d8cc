package io.nacre.bench.pace;

import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.TargetOsd;
import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeight;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Refills a blank OSD twice: beside busy clients with default settings, and then under an operator's commands. */
@Command(
        name = "pace",
        description = "Measure clients' rate and the ETA during a long backfill, and how soon its controls act.")
public final class PaceCommand extends Subcommand {
    private static final long POLL_MILLIS = 500;

    /** {@code etaAtHalfSeconds} is what {@code status} said with half the objects left, and -1 if it had no figure. */
    record Shared(double writesPerSecond, double seconds, long etaAtHalfSeconds, double takenAfterHalfSeconds) {}

    record Report(
            Machine machine,
            int objects,
            double writesPerSecondBefore,
            double writesPerSecondAfter,
            Shared backfill,
            double shareKept,
            ControlLatency.Reactions reactions) {}

    @Option(names = "--objects", paramLabel = "N", description = "How many to refill (default: 100000).")
    int objects = 100_000;

    @Option(
            names = "--baseline",
            paramLabel = "SECONDS",
            description = "How long to time the clients before, and after (default: 15).")
    int baselineSeconds = 15;

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException {
        TestbedOptions.inRange("--objects", objects, 1000, TestbedOptions.MAX_OBJECTS);
        TestbedOptions.inRange("--baseline", baselineSeconds, 1, 3600);
        TestbedSetup setup = options.setup(objects, List.of(TreeHeight.AUTO));
        Report report;
        try (Testbed testbed = Testbed.start(setup, context.timeout())) {
            try (Progress progress = context.out().progress("loading", objects)) {
                testbed.write(IntStream.range(0, objects), progress);
            }
            report = measure(testbed, setup);
            testbed.verifyAll();
        }
        context.out().result(report, lines(report));
    }

    private Report measure(Testbed testbed, TestbedSetup setup) throws IOException, InterruptedException {
        TargetOsd targetOsd = new TargetOsd(testbed);
        double before;
        double after;
        Shared shared;
        try (BackgroundWriter writer = new BackgroundWriter(testbed, setup.seed())) {
            before = writer.rateOver(Duration.ofSeconds(baselineSeconds));
            targetOsd.stop(false);
            targetOsd.wipe();
            testbed.cluster().start(targetOsd.name());
            shared = watch(testbed, writer);
            after = writer.rateOver(Duration.ofSeconds(baselineSeconds));
        }
        targetOsd.stop(false);
        targetOsd.wipe();
        ControlLatency.Reactions reactions = new ControlLatency(testbed).measure(targetOsd);
        return new Report(
                Machine.of(setup.dir()),
                objects,
                before,
                after,
                shared,
                2 * shared.writesPerSecond / (before + after),
                reactions);
    }

    private Shared watch(Testbed testbed, BackgroundWriter writer) throws InterruptedException {
        BackgroundWriter.Mark start = writer.mark();
        BackgroundWriter.Mark half = null;
        long eta = -1;
        long least = Long.MAX_VALUE;
        Deadline deadline = testbed.deadline();
        for (ClusterStatus status = testbed.cluster().admin().status();
                !status.clean();
                status = testbed.cluster().admin().status()) {
            long left = status.recovery().objectsLeft();
            if (half == null && left > 0 && left <= objects / 2) {
                half = writer.mark();
                eta = status.recovery().etaSeconds();
            }
            if (left > 0 && left < least) {
                least = left;
                deadline = testbed.deadline();
            } else if (deadline.remaining().compareTo(Duration.ZERO) <= 0) {
                throw deadline.missed("the backfill stopped moving", "report it with this command line");
            }
            Thread.sleep(POLL_MILLIS);
        }
        BackgroundWriter.Mark end = writer.mark();
        return new Shared(end.rateSince(start), seconds(start, end), eta, half == null ? 0 : seconds(half, end));
    }

    private static double seconds(BackgroundWriter.Mark from, BackgroundWriter.Mark to) {
        return (double) (to.nanos() - from.nanos()) / 1e9;
    }

    static List<String> lines(Report report) {
        Shared shared = report.backfill;
        ControlLatency.Reactions reactions = report.reactions;
        return List.of(
                report.machine.line(),
                String.format(
                        Locale.ROOT,
                        "Refilled %,d objects in %.1f s beside 32 writes in flight",
                        report.objects,
                        shared.seconds),
                String.format(
                        Locale.ROOT,
                        "Writes a second: %,.0f before, %,.0f during, %,.0f after; clients kept %.0f%%",
                        report.writesPerSecondBefore,
                        shared.writesPerSecond,
                        report.writesPerSecondAfter,
                        100 * report.shareKept),
                shared.etaAtHalfSeconds < 0
                        ? "At halfway status had no ETA yet"
                        : String.format(
                                Locale.ROOT,
                                "At halfway status said %d s, and it took %.1f s",
                                shared.etaAtHalfSeconds,
                                shared.takenAfterHalfSeconds),
                String.format(
                        Locale.ROOT,
                        "Acted after: pause %.2f s, resume %.2f s, a new rate %.2f s",
                        reactions.pauseSeconds(),
                        reactions.resumeSeconds(),
                        reactions.rateSeconds()),
                "All three replicas hold the expected bytes.");
    }
}
