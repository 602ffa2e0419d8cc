package io.nacre.bench.backfill;

import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Trials in the order in which they run, with a cluster for each count of objects and of PGs. */
record BackfillExperiment(List<Load> loads) {
    record Load(TestbedSetup setup, boolean kill, boolean thinned, List<Trial> trials) {}

    /** Takes each run as soon as it is verified. */
    interface Sink {
        void add(TrialResult run) throws IOException;
    }

    List<Trial> trials() {
        return loads.stream().flatMap(load -> load.trials.stream()).toList();
    }

    /** What is left to do after these runs. A cluster with nothing left is not loaded. */
    BackfillExperiment without(List<TrialResult> done) {
        Set<Trial.Key> keys = done.stream().map(TrialResult::key).collect(Collectors.toSet());
        return new BackfillExperiment(loads.stream()
                .map(load -> new Load(
                        load.setup,
                        load.kill,
                        load.thinned,
                        load.trials.stream()
                                .filter(trial -> !keys.contains(trial.key()))
                                .toList()))
                .filter(load -> !load.trials.isEmpty())
                .toList());
    }

    void run(CommandContext context, Sink sink) throws IOException, InterruptedException {
        Output out = context.out();
        int total = trials().size();
        int done = 0;
        for (Load load : loads) {
            int objects = load.setup.objects();
            out.note("loading " + Text.count(objects, "object") + " of " + Text.bytes(load.setup.size()));
            try (Testbed testbed = Testbed.start(load.setup, context.timeout())) {
                try (Progress progress = out.progress("loading", objects)) {
                    testbed.write(IntStream.range(0, objects), progress);
                }
                TrialRunner runner = new TrialRunner(testbed, load, out);
                for (Trial trial : load.trials) {
                    long startNanos = System.nanoTime();
                    TrialResult run = runner.run(trial);
                    sink.add(run);
                    out.note("[%d/%d] %s: %s (%s with staging and checks)"
                            .formatted(
                                    ++done,
                                    total,
                                    trial.describe(),
                                    Text.seconds(run.seconds()),
                                    Text.seconds((double) (System.nanoTime() - startNanos) / 1e9)));
                }
                testbed.verifyAll();
            }
        }
    }
}
