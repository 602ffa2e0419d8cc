package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.RigOptions;
import io.nacre.bench.rig.Setup;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.RecoveryRecord.Method;
import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that {@code bench backfill} and {@code bench sweep} share. */
final class OutageOptions {
    private static final int MAX_REPEATS = 1000;
    private static final int MAX_TRIALS = 100_000;

    @Option(
            names = "--method",
            paramLabel = "METHOD",
            split = ",",
            description = "Any of merkle, full and log (default: merkle,full).")
    List<Method> methods = new ArrayList<>(List.of(Method.MERKLE, Method.FULL));

    @Option(names = "--repeat", paramLabel = "N", description = "Runs of each case (default: 1).")
    int repeats = 1;

    @Option(
            names = "--transient",
            paramLabel = "N",
            description = "Objects to create and delete during each outage (default: 0).")
    int transients;

    @Option(names = "--kill", description = "Stop the OSD with SIGKILL instead of SIGTERM.")
    boolean kill;

    @Mixin
    RigOptions rig = new RigOptions();

    /** Every combination, checked. */
    Experiment plan(List<Integer> objectCounts, List<Height> heights, List<Stale> shares) throws IOException {
        RigOptions.inRange("--repeat", repeats, 1, MAX_REPEATS);
        RigOptions.inRange("--transient", transients, 0, RigOptions.MAX_OBJECTS);
        double cases = (double) objectCounts.size() * heights.size() * shares.size() * methods.size();
        if (cases == 0 || cases * repeats > MAX_TRIALS) {
            throw Failure.usage("the lists must make 1 to " + MAX_TRIALS + " runs; give each a value, or shorten them");
        }
        List<Experiment.Load> loads = new ArrayList<>();
        for (int objects : new LinkedHashSet<>(objectCounts)) {
            Setup setup = rig.setup(objects, heights);
            List<Trial> trials = new ArrayList<>();
            for (Height height : new LinkedHashSet<>(heights)) {
                for (Stale stale : new LinkedHashSet<>(shares)) {
                    trials.addAll(trials(objects, height, stale));
                }
            }
            loads.add(new Experiment.Load(setup, trials));
        }
        return new Experiment(loads, kill);
    }

    /** Methods take turns, and take turns at going first, so that none gains from a primary that warms up. */
    private List<Trial> trials(int objects, Height height, Stale stale) {
        List<Method> order = new ArrayList<>(new LinkedHashSet<>(methods));
        if (stale instanceof Stale.Empty) {
            order.retainAll(List.of(Method.FULL));
            if (order.isEmpty()) {
                throw Failure.usage("an empty target is always filled by a full scan; add full to --method");
            }
        }
        List<Trial> trials = new ArrayList<>();
        for (int repeat = 1; repeat <= repeats; repeat++) {
            for (Method method : order) {
                Trial trial = new Trial(objects, height, stale, transients, method, repeat);
                if (trial.logEntries() > PoolSettings.MAX_LOG_ENTRIES) {
                    throw Failure.usage("a log holds %d writes, but the outage has %d; lower --stale or --transient"
                            .formatted(PoolSettings.MAX_LOG_ENTRIES, trial.logEntries()));
                }
                trials.add(trial);
            }
            Collections.rotate(order, -1);
        }
        return trials;
    }
}
