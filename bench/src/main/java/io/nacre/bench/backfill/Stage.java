package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.Victim;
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
 * Runs trials on one loaded cluster. The victim is stopped between them, which both starts the next outage and lets its
 * store be read, so the other OSDs keep running and it recovers only when that is timed.
 */
final class Stage {
    private static final int MAX_RESIZE_CHECKS = 5;

    private final Rig rig;
    private final Experiment.Load load;
    private final Output out;
    private final Victim victim;
    private final Population population;
    private @Nullable Height height;

    Stage(Rig rig, Experiment.Load load, Output out) {
        this.rig = rig;
        this.load = load;
        this.out = out;
        int pgs = load.setup().settings().pgs();
        this.population = new Population(load.setup().objects(), pgs, load.thinned());
        rig.remove(population.doomed());
        // A recovery's time leaves out its wait for a slot, so the slowest PG stands for all only if none waits.
        rig.cluster().admin().command(new Command.SetConfig("max-backfills", Integer.toString(pgs)));
        this.victim = new Victim(rig);
    }

    Run run(Trial trial) throws IOException, InterruptedException {
        if (!trial.height().equals(height)) {
            resize(trial.height());
        }
        rig.set("backfill", trial.way() == Way.FULL ? "full" : "merkle");
        rig.set("log-entries", trial.logEntries());
        int[] stale;
        if (trial.stale() instanceof Stale.Empty) {
            stale = rig.data().present().stream().toArray();
            victim.wipe();
        } else {
            stale = population.stale(rig.data(), trial);
            rig.write(IntStream.of(stale), Progress.none());
        }
        rig.createAndDelete(trial.transients());
        if (!rig.awaitQuiet()) {
            out.note("the cluster is still busy, so this run's times may be too long");
        }
        boolean cold = trial.scene().cache() == Scene.Cache.COLD;
        if (cold) {
            rig.evict();
        }
        Victim.Healing healing = victim.heal();
        Run run = Run.verified(load, trial, outage(trial, stale), healing, rig.residentBytes());
        if (cold) {
            rig.resumeIndexing();
        }
        victim.stop(load.kill());
        rig.verify(victim.id());
        return run;
    }

    private Run.Outage outage(Trial trial, int[] stale) {
        List<Integer> heights = rig.treeHeights();
        if (heights.contains(-1)) {
            throw Rig.unverified("a primary did not tell the height of its tree");
        }
        return population.outage(trial, stale, rig.data().present(), heights);
    }

    /** Ends with the victim stopped, and its trees as high as the primaries'. */
    private void resize(Height wanted) throws IOException, InterruptedException {
        if (height != null) {
            victim.heal();
            if (wanted.isAuto()) {
                // An automatic tree keeps a height that is a little too great, so let it grow from nothing.
                setHeight(new Height(0));
            }
        }
        for (int check = 0; check < MAX_RESIZE_CHECKS; check++) {
            List<Integer> heights = setHeight(wanted);
            victim.stop(load.kill());
            if (victim.storedTreeHeights().equals(heights) && rig.treeHeights().equals(heights)) {
                height = wanted;
                return;
            }
            victim.heal();
        }
        throw Rig.unverified("the trees of " + victim.name() + " did not reach height " + wanted);
    }

    private List<Integer> setHeight(Height wanted) throws InterruptedException {
        rig.set("tree-height", wanted);
        Deadline deadline = rig.deadline();
        if (!wanted.isAuto()
                && !deadline.await(() -> Set.copyOf(rig.treeHeights()).equals(Set.of(wanted.levels())))) {
            throw deadline.missed(
                    "the trees did not reach height " + wanted, "check that NACRE_DAEMON_OPTS leaves enough heap");
        }
        rig.awaitQuiet();
        return rig.treeHeights();
    }
}
