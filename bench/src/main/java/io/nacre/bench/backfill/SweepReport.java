package io.nacre.bench.backfill;

import io.nacre.bench.report.Chart;
import io.nacre.bench.report.HtmlPage;
import io.nacre.bench.report.ReportTable;
import io.nacre.bench.report.ResultsDir;
import io.nacre.bench.testbed.Machine;
import io.nacre.bench.write.WriteMeasurement;
import io.nacre.tools.cli.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The result of {@code bench sweep}, as JSON, as a page and as a file for each chart. */
record SweepReport(
        Machine machine,
        List<String> settings,
        List<TrialSummary> summaries,
        List<BreakEvenPoint> crossings,
        List<WriteCost> writes,
        List<TrialResult> runs) {
    static final String PAGE = "report.html";

    static SweepReport of(List<String> settings, BackfillReport recoveries, List<WriteMeasurement> batches) {
        return new SweepReport(
                recoveries.machine(),
                settings,
                recoveries.summaries(),
                recoveries.byConditions().values().stream()
                        .flatMap(rows -> BreakEvenPoint.of(rows).stream())
                        .toList(),
                WriteCost.of(batches),
                recoveries.runs());
    }

    void save(ResultsDir results) throws IOException {
        ByteArrayOutputStream json = new ByteArrayOutputStream();
        Json.write(this, json);
        results.write("report.json", json.toString(StandardCharsets.UTF_8) + "\n");

        BackfillReport recoveries = new BackfillReport(machine, summaries, runs);
        HtmlPage page = new HtmlPage("Nacre: backfill against tree height");
        page.paragraph(machine.line() + ". " + recoveries.settings() + ". A whisker spans the runs of its point.");
        page.paragraph("osdctl bench sweep "
                + settings.stream().filter(line -> line.startsWith("--")).collect(Collectors.joining(" ")));
        page.paragraph(
                "The floor is a recovery that is told the names of the stale objects, in key order. It also ships"
                        + " a log entry for each. The floor and the full scan run at one height.");
        for (Map.Entry<TrialConditions, List<TrialSummary>> group :
                recoveries.byConditions().entrySet()) {
            page.heading(group.getKey().describe());
            add(new SweepCharts(group.getValue(), runs).ofRecovery(), page, results);
            List<List<String>> crossed = crossings.stream()
                    .filter(crossing -> crossing.scene().equals(group.getKey()))
                    .map(crossing -> List.of(crossing.series(), crossing.describe()))
                    .toList();
            if (!crossed.isEmpty()) {
                page.table(new ReportTable(List.of("SERIES", "WHERE THE TWO CROSS"), crossed));
            }
            page.table(BackfillReport.grid(group.getValue()));
        }
        if (!writes.isEmpty()) {
            page.heading("What a height costs");
            add(SweepCharts.ofWrites(writes), page, results);
            page.table(WriteCost.grid(writes));
        }
        results.write(PAGE, page.html());
    }

    private static void add(Map<String, Chart> charts, HtmlPage page, ResultsDir results) throws IOException {
        for (Map.Entry<String, Chart> chart : charts.entrySet()) {
            page.chart(chart.getValue());
            results.write(chart.getKey() + ".svg", chart.getValue().svg());
        }
    }
}
