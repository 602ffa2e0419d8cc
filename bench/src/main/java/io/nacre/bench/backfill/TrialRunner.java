package io.nacre.bench.backfill;

import io.nacre.bench.testbed.TargetOsd;
import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TreeHeight;
import io.nacre.protocol.monitor.Command;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs trials on one loaded cluster. The target is stopped between them, which both starts the next outage and lets its
 * store be read, so the other OSDs keep running and it recovers only when that is timed.
 */
final class TrialRunner {
    private static final int MAX_RESIZE_CHECKS = 5;

    private final Testbed testbed;
    private final BackfillExperiment.Load load;
    private final Output out;
    private final TargetOsd targetOsd;
    private final ObjectDistribution distribution;
    private @Nullable TreeHeight height;

    TrialRunner(Testbed testbed, BackfillExperiment.Load load, Output out) {
        this.testbed = testbed;
        this.load = load;
        this.out = out;
        int pgs = load.setup().settings().pgs();
        this.distribution = new ObjectDistribution(load.setup().objects(), pgs, load.thinned());
        testbed.remove(distribution.doomed());
        // A recovery's time leaves out its wait for a slot, so the slowest PG stands for all only if none waits.
        testbed.cluster().admin().command(new Command.SetConfig("max-backfills", Integer.toString(pgs)));
        this.targetOsd = new TargetOsd(testbed);
    }

    TrialResult run(Trial trial) throws IOException, InterruptedException {
        if (!trial.height().equals(height)) {
            resize(trial.height());
        }
        testbed.set("backfill", trial.trialMethod() == TrialMethod.FULL ? "full" : "merkle");
        testbed.set("log-entries", trial.logEntries());
        int[] stale;
        if (trial.stale() instanceof StaleAmount.Empty) {
            stale = testbed.data().present().stream().toArray();
            targetOsd.wipe();
        } else {
            stale = distribution.stale(testbed.data(), trial);
            testbed.write(IntStream.of(stale), Progress.none());
        }
        testbed.createAndDelete(trial.transients());
        if (!testbed.awaitQuiet()) {
            out.note("the cluster is still busy, so this run's times may be too long");
        }
        boolean cold = trial.conditions().cache() == TrialConditions.Cache.COLD;
        if (cold) {
            testbed.evict();
        }
        TargetOsd.RecoveryResult recovered = targetOsd.heal();
        TrialResult run = TrialResult.verified(load, trial, outage(trial, stale), recovered, testbed.residentBytes());
        if (cold) {
            testbed.resumeIndexing();
        }
        targetOsd.stop(load.kill());
        testbed.verify(targetOsd.id());
        return run;
    }

    private TrialResult.Outage outage(Trial trial, int[] stale) {
        List<Integer> heights = testbed.treeHeights();
        if (heights.contains(-1)) {
            throw Testbed.unverified("a primary did not tell the height of its tree");
        }
        return distribution.outage(trial, stale, testbed.data().present(), heights);
    }

    /** Ends with the target stopped, and its trees as high as the primaries'. */
    private void resize(TreeHeight wanted) throws IOException, InterruptedException {
        if (height != null) {
            targetOsd.heal();
            if (wanted.isAuto()) {
                // An automatic tree keeps a height that is a little too great, so let it grow from nothing.
                setHeight(new TreeHeight(0));
            }
        }
        for (int check = 0; check < MAX_RESIZE_CHECKS; check++) {
            List<Integer> heights = setHeight(wanted);
            targetOsd.stop(load.kill());
            if (targetOsd.storedTreeHeights().equals(heights)
                    && testbed.treeHeights().equals(heights)) {
                height = wanted;
                return;
            }
            targetOsd.heal();
        }
        throw Testbed.unverified("the trees of " + targetOsd.name() + " did not reach height " + wanted);
    }

    private List<Integer> setHeight(TreeHeight wanted) throws InterruptedException {
        testbed.set("tree-height", wanted);
        Deadline deadline = testbed.deadline();
        if (!wanted.isAuto()
                && !deadline.await(() -> Set.copyOf(testbed.treeHeights()).equals(Set.of(wanted.levels())))) {
            throw deadline.missed(
                    "the trees did not reach height " + wanted, "check that NACRE_DAEMON_OPTS leaves enough heap");
        }
        testbed.awaitQuiet();
        return testbed.treeHeights();
    }
}
