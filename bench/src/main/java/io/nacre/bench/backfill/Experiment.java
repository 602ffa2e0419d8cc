package io.nacre.bench.backfill;

import io.nacre.bench.rig.Machine;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.Setup;
import io.nacre.tools.cli.Context;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Trials in the order in which they run, with a cluster for each object count. */
record Experiment(List<Load> loads, boolean kill) {
    record Load(Setup setup, List<Trial> trials) {}

    /** {@code onRun} gets each run as soon as it is verified. */
    Report run(Context context, Consumer<Run> onRun) throws IOException, InterruptedException {
        Output out = context.out();
        int total = loads.stream().mapToInt(load -> load.trials.size()).sum();
        Map<Trial, Run> runs = new LinkedHashMap<>();
        for (Load load : loads) {
            int objects = load.setup.objects();
            out.note("loading " + Text.count(objects, "object") + " of " + Text.bytes(load.setup.size()));
            try (Rig rig = Rig.start(load.setup, context.timeout())) {
                try (Progress progress = out.progress("loading", objects)) {
                    rig.write(IntStream.range(0, objects), progress);
                }
                Stage stage = new Stage(rig, load.setup, kill, out);
                for (Trial trial : load.trials) {
                    Run run = stage.run(trial);
                    runs.put(trial, run);
                    onRun.accept(run);
                    out.note("[%d/%d] %s: %s"
                            .formatted(runs.size(), total, trial.describe(), Text.seconds(run.seconds())));
                }
                rig.verifyAll();
            }
        }
        return Report.of(Machine.of(loads.get(0).setup.dir()), runs);
    }
}
