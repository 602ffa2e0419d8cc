package io.nacre.bench.write;

import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeight;
import io.nacre.bench.testbed.TreeHeightOption;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Gives two clusters the same writes in short turns. A shared machine's speed drifts by more than a tree costs, so runs
 * that follow each other cannot show that cost.
 */
@Command(name = "tree-cost", description = "Compare the write rate at a tree height with that at height 0.")
public final class TreeCostCommand extends Subcommand {
    /** Well below the silence after which the frozen cluster's connections would close. */
    private static final Duration TURN = Duration.ofMillis(300);

    @Option(names = "--objects", paramLabel = "N", description = "How many to write to each (default: 100000).")
    int objects = 100_000;

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "Further objects to write first, untimed (default: 20000).")
    int warmUp = 20_000;

    @Mixin
    TreeHeightOption height = new TreeHeightOption();

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException {
        TestbedOptions.inRange("--objects", objects, 1, TestbedOptions.MAX_OBJECTS);
        TestbedOptions.inRange("--warm-up", warmUp, 0, TestbedOptions.MAX_OBJECTS - objects);
        int total = warmUp + objects;
        TestbedSetup setup = options.setupOneOfTwo(total, List.of(height.get()));
        TestbedSetup flatSetup = options.setupOneOfTwo(total, List.of(new TreeHeight(0), height.get()));
        TreeCostReport report;
        try (Testbed flatTestbed = Testbed.start(flatSetup, context.timeout());
                Testbed treeTestbed = Testbed.start(setup, context.timeout())) {
            flatTestbed.awaitQuiet();
            treeTestbed.awaitQuiet();
            TimeSlicedCluster flat = new TimeSlicedCluster(flatTestbed);
            TimeSlicedCluster tree = new TimeSlicedCluster(treeTestbed);
            try (Progress progress = context.out().progress("writing", total)) {
                alternate(flat, tree, warmUp, progress);
                flat.resetClock();
                tree.resetClock();
                alternate(flat, tree, total, progress);
            }
            flat.release();
            tree.release();
            report = TreeCostReport.of(Machine.of(setup.dir()), setup, objects, tree.side(), flat.side());
            flatTestbed.verifyAll();
            treeTestbed.verifyAll();
        }
        context.out().result(report, report.lines());
    }

    /** The leader writes for one turn, and the follower then writes the same objects. */
    private static void alternate(TimeSlicedCluster leader, TimeSlicedCluster follower, int end, Progress progress) {
        while (leader.written() < end) {
            int before = leader.written();
            leader.turn(end, TURN);
            follower.catchUp(leader);
            progress.step(leader.written() - before);
        }
    }
}
