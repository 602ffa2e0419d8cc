package io.nacre.bench.backfill;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.nacre.bench.report.CsvJournal;
import io.nacre.bench.report.ResultsDir;
import io.nacre.bench.testbed.Machine;
import io.nacre.bench.write.WriteMeasurement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The default sweep, with made-up times in place of a cluster. */
class SweepReportTest {
    private static final Machine MACHINE = new Machine("<script>CPU", 2, 1 << 30, "Linux", "17", "ext4");

    @TempDir
    Path dir;

    private static BackfillExperiment plan() throws IOException, InterruptedException {
        return new OutageOptions().plan(SweepPreset.QUICK.axes());
    }

    /** The full scan takes 1 s and the floor 0.25 s. Merkle backfill takes 1.5 s at height 0, and otherwise 0.5 s. */
    private static TrialResult run(Trial trial) {
        int height = trial.height().isAuto() ? 14 : trial.height().levels();
        int stale = trial.stale().count(30_000);
        double seconds = switch (trial.trialMethod()) {
                    case MERKLE -> height == 0 ? 1.5 : 0.5;
                    case FULL -> 1;
                    case LOG, FLOOR -> 0.25;
                }
                + (trial.repeat() - 2) / 8.0;
        return new TrialResult(
                30_000,
                1024,
                1,
                1,
                false,
                false,
                TrialConditions.Changes.UNIFORM,
                TrialConditions.Cache.WARM,
                trial.height().toString(),
                height,
                trial.stale().toString(),
                stale,
                0,
                trial.trialMethod(),
                trial.repeat(),
                900,
                910,
                stale,
                0,
                1 << height,
                1,
                1,
                5000,
                1100L * stale,
                3,
                1 << 27,
                seconds,
                2);
    }

    @Test
    void aResumedSweepRunsOnlyWhatIsMissing() throws Exception {
        List<Trial> trials = plan().trials();
        CsvJournal<TrialResult> first = new CsvJournal<>(dir.resolve("runs.csv"), TrialResult.class);
        for (Trial trial : trials.subList(0, 20)) {
            first.add(run(trial));
        }

        List<TrialResult> kept = new CsvJournal<>(dir.resolve("runs.csv"), TrialResult.class).rows();

        assertThat(trials).hasSize(54);
        assertThat(kept).isEqualTo(first.rows());
        assertThat(plan().without(kept).trials()).isEqualTo(trials.subList(20, 54));
        assertThat(plan().without(trials.stream().map(SweepReportTest::run).toList())
                        .loads())
                .isEmpty();
    }

    @Test
    void theDefaultFillsEveryChartAndFindsTheCrossing() throws Exception {
        BackfillReport recoveries = BackfillReport.of(
                MACHINE, plan().trials().stream().map(SweepReportTest::run).toList());
        List<WriteMeasurement> batches = List.of(
                new WriteMeasurement(1, "0", 0, 1, 5000, 9000, 1 << 27),
                new WriteMeasurement(1, "20", 20, 1, 5000, 8000, 1 << 28));
        SweepReport report = SweepReport.of(List.of("--seed 1"), recoveries, batches);
        try (ResultsDir results = ResultsDir.open(dir, report.settings())) {
            report.save(results);
        }

        JsonNode summary =
                new ObjectMapper().readTree(dir.resolve("report.json").toFile()).at("/summaries/0");
        assertThat(summary.get("of_full").asDouble()).isEqualTo(1.5);
        assertThat(summary.get("of_floor").asDouble()).isEqualTo(6);
        assertThat(summary.at("/seconds/max").asDouble()).isEqualTo(1.625);
        assertThat(dir.resolve(SweepReport.PAGE))
                .content()
                .contains("the full scan is faster up to about height 5.0, then Merkle backfill", "&lt;script&gt;CPU")
                .doesNotContain("<script", "NaN", "Infinity");
        try (Stream<Path> files = Files.list(dir)) {
            List<Path> charts =
                    files.filter(file -> file.toString().endsWith(".svg")).toList();
            assertThat(charts).hasSize(7);
            for (Path chart : charts) {
                var svg = DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(chart.toFile());
                assertThat(svg.getElementsByTagName("circle").getLength())
                        .as("%s", chart)
                        .isGreaterThan(2);
            }
        }
    }
}
