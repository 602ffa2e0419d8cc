package io.nacre.bench.backfill;

import io.nacre.bench.testbed.EnvironmentOptions;
import io.nacre.bench.testbed.PageCache;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeight;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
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
            description = "Any of merkle, full, floor and log (default: merkle,full,floor).")
    List<TrialMethod> methods = new ArrayList<>(List.of(TrialMethod.MERKLE, TrialMethod.FULL, TrialMethod.FLOOR));

    @Option(
            names = "--transient",
            paramLabel = "N",
            description = "Objects to create and delete during each outage (default: 0).")
    int transients;

    @Option(names = "--kill", description = "Stop the OSD with SIGKILL instead of SIGTERM.")
    boolean kill;

    @Option(
            names = "--thin-neighbour",
            description = "First delete 90%% of the last PG. Only the other PGs then go stale.")
    boolean thinned;

    @Mixin
    EnvironmentOptions environment = new EnvironmentOptions(1024);

    /** Every combination, checked. */
    BackfillExperiment plan(ParameterGrid axes) throws IOException, InterruptedException {
        TestbedOptions.inRange("--repeat", axes.repeats(), 1, MAX_REPEATS);
        TestbedOptions.inRange("--transient", transients, 0, TestbedOptions.MAX_OBJECTS);
        double runs = axes.cases() * methods.size() * axes.repeats();
        if (runs == 0 || runs > MAX_TRIALS) {
            throw Failure.usage("the lists must make 1 to " + MAX_TRIALS + " runs; give each a value, or shorten them");
        }
        if (axes.shares().contains(new StaleAmount.Empty()) && !methods.contains(TrialMethod.FULL)) {
            throw Failure.usage("an empty target is always filled by a full scan; add full to --method");
        }
        List<BackfillExperiment.Load> loads = new ArrayList<>();
        for (int objects : axes.objects()) {
            for (int pgs : axes.pgs()) {
                loads.add(load(axes, objects, pgs));
            }
        }
        if (axes.caches().contains(TrialConditions.Cache.COLD)) {
            PageCache.probe(loads.get(0).setup().dir());
        }
        return new BackfillExperiment(loads);
    }

    private BackfillExperiment.Load load(ParameterGrid axes, int objects, int pgs) throws IOException {
        TestbedSetup setup = environment.setup(objects, pgs, axes.heights());
        if (thinned && pgs < 2) {
            throw Failure.usage("--thin-neighbour needs a second PG; add --pgs 2");
        }
        if (thinned && axes.changes().contains(TrialConditions.Changes.SKEWED)) {
            throw Failure.usage("--thin-neighbour takes only uniform changes; leave skewed out of --changes");
        }
        int candidates = thinned ? new ObjectDistribution(objects, pgs, true).candidates() : objects;
        for (StaleAmount stale : axes.shares()) {
            if (!(stale instanceof StaleAmount.Empty) && stale.count(objects) > candidates) {
                throw Failure.usage("only " + Text.count(candidates, "object") + " can go stale; lower --stale");
            }
        }
        List<Trial> trials = new ArrayList<>();
        for (TreeHeight height : axes.heights()) {
            for (TrialConditions conditions : axes.allConditions(objects, pgs)) {
                axes.shares().forEach(stale -> trials.addAll(trials(axes, conditions, height, stale)));
            }
        }
        return new BackfillExperiment.Load(setup, kill, thinned, trials);
    }

    /** Methods take turns, and take turns at going first, so that none gains from a primary that warms up. */
    private List<Trial> trials(ParameterGrid axes, TrialConditions conditions, TreeHeight height, StaleAmount stale) {
        List<TrialMethod> order = new ArrayList<>(new LinkedHashSet<>(methods));
        order.removeIf(trialMethod -> trialMethod != TrialMethod.MERKLE && !height.equals(axes.reference()));
        order.removeIf(trialMethod -> trialMethod != TrialMethod.FULL && stale instanceof StaleAmount.Empty);
        List<Trial> trials = new ArrayList<>();
        for (int repeat = 1; repeat <= axes.repeats(); repeat++) {
            for (TrialMethod trialMethod : order) {
                Trial trial = new Trial(
                        conditions,
                        height,
                        stale,
                        trialMethod == TrialMethod.FLOOR ? 0 : transients,
                        trialMethod,
                        repeat);
                if (trial.logEntries() > PoolSettings.MAX_LOG_ENTRIES) {
                    throw Failure.usage(
                            "a log holds %d writes, but the outage has %d; lower --stale or --transient, or leave %s out of --method"
                                    .formatted(
                                            PoolSettings.MAX_LOG_ENTRIES, trial.logEntries(), Text.word(trialMethod)));
                }
                trials.add(trial);
            }
            Collections.rotate(order, -1);
        }
        return trials;
    }
}
