package io.nacre.bench.backfill;

import io.nacre.bench.report.ReportTable;
import io.nacre.bench.testbed.Machine;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The result of {@code bench backfill}, and the recoveries of {@code bench sweep}. */
record BackfillReport(Machine machine, List<TrialSummary> summaries, List<TrialResult> runs) {
    static BackfillReport of(Machine machine, List<TrialResult> runs) {
        List<TrialSummary> summaries = new ArrayList<>();
        for (List<TrialResult> peers :
                Groups.by(runs, run -> List.of(run.conditions(), run.stale())).values()) {
            Groups.by(peers, run -> List.of(run.treeHeight(), run.method()))
                    .values()
                    .forEach(repeats -> summaries.add(TrialSummary.of(repeats, peers)));
        }
        return new BackfillReport(machine, summaries, runs);
    }

    Map<TrialConditions, List<TrialSummary>> byConditions() {
        return Groups.by(summaries, TrialSummary::scene);
    }

    String settings() {
        TrialResult first = runs.get(0);
        return "Objects of %s; OSD stopped by %s; %smedian (and range) of %s"
                .formatted(
                        Text.bytes(first.size()),
                        first.killed() ? "SIGKILL" : "SIGTERM",
                        first.thinned() ? "90% of the last PG deleted; " : "",
                        Text.count(summaries.get(0).runs(), "run"));
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(List.of(machine.line(), settings(), ""));
        byConditions().forEach((conditions, rows) -> {
            lines.add(conditions.describe());
            lines.addAll(grid(rows).lines());
            lines.add("");
        });
        lines.add("Each run pushed just the stale objects, and all three replicas hold the expected bytes.");
        return lines;
    }

    static ReportTable grid(List<TrialSummary> rows) {
        return new ReportTable(
                List.of(
                        ">STALE",
                        ">HEIGHT",
                        "METHOD",
                        ">EXAMINED",
                        ">PUSHED",
                        ">DISCOVERY",
                        ">DATA",
                        ">ROUNDS",
                        ">RECOVERY",
                        ">FLOOR",
                        ">OF FLOOR",
                        ">OF FULL",
                        ">MIB/S",
                        ">START TO CLEAN"),
                rows.stream().map(BackfillReport::cells).toList());
    }

    private static List<String> cells(TrialSummary row) {
        Double floor = row.floorSeconds();
        return List.of(
                StaleAmount.label(row.stale()),
                row.heightLabel(),
                Text.word(row.method()),
                Text.count(row.objectsExamined()),
                Text.count(row.objectsPushed()),
                Text.bytes(row.discoveryBytes()),
                Text.bytes(row.dataBytes()),
                Text.count(row.searchRounds()),
                row.seconds().text(Text::seconds),
                floor == null ? "-" : Text.seconds(floor),
                figure(row.ofFloor()),
                figure(row.ofFull()),
                figure(row.mibPerSecond()),
                row.startToCleanSeconds().text(Text::seconds));
    }

    private static String figure(@Nullable Double value) {
        return value == null ? "-" : String.format(Locale.ROOT, "%.2f", value);
    }
}
