package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.PageCache;
import io.nacre.bench.rig.RigOptions;
import io.nacre.bench.rig.Setup;
import io.nacre.bench.rig.SiteOptions;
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
    List<Way> methods = new ArrayList<>(List.of(Way.MERKLE, Way.FULL, Way.FLOOR));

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
    SiteOptions site = new SiteOptions(1024);

    /** Every combination, checked. */
    Experiment plan(Axes axes) throws IOException, InterruptedException {
        RigOptions.inRange("--repeat", axes.repeats(), 1, MAX_REPEATS);
        RigOptions.inRange("--transient", transients, 0, RigOptions.MAX_OBJECTS);
        double runs = axes.cases() * methods.size() * axes.repeats();
        if (runs == 0 || runs > MAX_TRIALS) {
            throw Failure.usage("the lists must make 1 to " + MAX_TRIALS + " runs; give each a value, or shorten them");
        }
        if (axes.shares().contains(new Stale.Empty()) && !methods.contains(Way.FULL)) {
            throw Failure.usage("an empty target is always filled by a full scan; add full to --method");
        }
        List<Experiment.Load> loads = new ArrayList<>();
        for (int objects : axes.objects()) {
            for (int pgs : axes.pgs()) {
                loads.add(load(axes, objects, pgs));
            }
        }
        if (axes.caches().contains(Scene.Cache.COLD)) {
            PageCache.probe(loads.get(0).setup().dir());
        }
        return new Experiment(loads);
    }

    private Experiment.Load load(Axes axes, int objects, int pgs) throws IOException {
        Setup setup = site.setup(objects, pgs, axes.heights());
        if (thinned && pgs < 2) {
            throw Failure.usage("--thin-neighbour needs a second PG; add --pgs 2");
        }
        if (thinned && axes.changes().contains(Scene.Changes.SKEWED)) {
            throw Failure.usage("--thin-neighbour takes only uniform changes; leave skewed out of --changes");
        }
        int candidates = thinned ? new Population(objects, pgs, true).candidates() : objects;
        for (Stale stale : axes.shares()) {
            if (!(stale instanceof Stale.Empty) && stale.count(objects) > candidates) {
                throw Failure.usage("only " + Text.count(candidates, "object") + " can go stale; lower --stale");
            }
        }
        List<Trial> trials = new ArrayList<>();
        for (Height height : axes.heights()) {
            for (Scene scene : axes.scenes(objects, pgs)) {
                axes.shares().forEach(stale -> trials.addAll(trials(axes, scene, height, stale)));
            }
        }
        return new Experiment.Load(setup, kill, thinned, trials);
    }

    /** Methods take turns, and take turns at going first, so that none gains from a primary that warms up. */
    private List<Trial> trials(Axes axes, Scene scene, Height height, Stale stale) {
        List<Way> order = new ArrayList<>(new LinkedHashSet<>(methods));
        order.removeIf(way -> way != Way.MERKLE && !height.equals(axes.reference()));
        order.removeIf(way -> way != Way.FULL && stale instanceof Stale.Empty);
        List<Trial> trials = new ArrayList<>();
        for (int repeat = 1; repeat <= axes.repeats(); repeat++) {
            for (Way way : order) {
                Trial trial = new Trial(scene, height, stale, way == Way.FLOOR ? 0 : transients, way, repeat);
                if (trial.logEntries() > PoolSettings.MAX_LOG_ENTRIES) {
                    throw Failure.usage(
                            "a log holds %d writes, but the outage has %d; lower --stale or --transient, or leave %s out of --method"
                                    .formatted(PoolSettings.MAX_LOG_ENTRIES, trial.logEntries(), Text.word(way)));
                }
                trials.add(trial);
            }
            Collections.rotate(order, -1);
        }
        return trials;
    }
}
