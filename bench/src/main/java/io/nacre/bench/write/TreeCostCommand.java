package io.nacre.bench.write;

import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.HeightOption;
import io.nacre.bench.rig.Machine;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.RigOptions;
import io.nacre.bench.rig.Setup;
import io.nacre.tools.cli.Context;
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
    HeightOption height = new HeightOption();

    @Mixin
    RigOptions options = new RigOptions();

    @Override
    protected void run(Context context) throws IOException, InterruptedException {
        RigOptions.inRange("--objects", objects, 1, RigOptions.MAX_OBJECTS);
        RigOptions.inRange("--warm-up", warmUp, 0, RigOptions.MAX_OBJECTS - objects);
        int total = warmUp + objects;
        Setup setup = options.setupOneOfTwo(total, List.of(height.get()));
        Setup flatSetup = options.setupOneOfTwo(total, List.of(new Height(0), height.get()));
        TreeCostReport report;
        try (Rig flatRig = Rig.start(flatSetup, context.timeout());
                Rig treeRig = Rig.start(setup, context.timeout())) {
            flatRig.awaitQuiet();
            treeRig.awaitQuiet();
            Contender flat = new Contender(flatRig);
            Contender tree = new Contender(treeRig);
            try (Progress progress = context.out().progress("writing", total)) {
                alternate(flat, tree, warmUp, progress);
                flat.resetClock();
                tree.resetClock();
                alternate(flat, tree, total, progress);
            }
            flat.release();
            tree.release();
            report = TreeCostReport.of(Machine.of(setup.dir()), setup, objects, tree.side(), flat.side());
            flatRig.verifyAll();
            treeRig.verifyAll();
        }
        context.out().result(report, report.lines());
    }

    /** The leader writes for one turn, and the follower then writes the same objects. */
    private static void alternate(Contender leader, Contender follower, int end, Progress progress) {
        while (leader.written() < end) {
            int before = leader.written();
            leader.turn(end, TURN);
            follower.catchUp(leader);
            progress.step(leader.written() - before);
        }
    }
}
