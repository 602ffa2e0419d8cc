package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.Setup;
import io.nacre.bench.rig.Victim;
import io.nacre.protocol.monitor.RecoveryRecord.Method;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import java.io.IOException;
import java.util.Collections;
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
    private final Setup setup;
    private final boolean kill;
    private final Output out;
    private final Victim victim;
    private @Nullable Height height;

    Stage(Rig rig, Setup setup, boolean kill, Output out) {
        this.rig = rig;
        this.setup = setup;
        this.kill = kill;
        this.out = out;
        this.victim = new Victim(rig);
    }

    Run run(Trial trial) throws IOException, InterruptedException {
        if (!trial.height().equals(height)) {
            resize(trial.height());
        }
        rig.set("backfill", trial.method() == Method.FULL ? "full" : "merkle");
        rig.set("log-entries", trial.logEntries());
        if (trial.stale() instanceof Stale.Empty) {
            victim.wipe();
        } else {
            rig.write(IntStream.of(rig.data().sample(trial.staleObjects(), trial.repeat())), Progress.none());
        }
        rig.createAndDelete(trial.transients());
        if (!rig.awaitQuiet()) {
            out.note("the cluster is still busy, so this run's times may be too long");
        }
        Victim.Healing healing = victim.heal();
        Run run = Run.verified(setup, trial, kill, Collections.max(rig.treeHeights()), healing);
        victim.stop(kill);
        rig.verify(victim.id());
        return run;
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
            victim.stop(kill);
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
