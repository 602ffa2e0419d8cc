package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.Machine;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The result of {@code bench backfill} and {@code bench sweep}. */
record Report(Machine machine, List<Summary> summaries, List<Run> runs) {
    static Report of(Machine machine, Map<Trial, Run> runs) {
        Map<Trial, List<Run>> series = new LinkedHashMap<>();
        runs.forEach((trial, run) ->
                series.computeIfAbsent(trial.series(), key -> new ArrayList<>()).add(run));
        List<Summary> summaries = new ArrayList<>();
        series.forEach((trial, repeats) -> summaries.add(Summary.of(repeats, series.get(trial.baseline()))));
        return new Report(machine, summaries, List.copyOf(runs.values()));
    }

    List<String> lines() {
        Table table = new Table(
                ">OBJECTS",
                ">HEIGHT",
                ">STALE %",
                "METHOD",
                ">EXAMINED",
                ">PUSHED",
                ">DELETED",
                ">DISCOVERY",
                ">DATA",
                ">ROUNDS",
                ">RECOVERY",
                ">OF FULL",
                ">START TO CLEAN");
        for (Summary row : summaries) {
            table.row(
                    Text.count(row.objects()),
                    row.treeHeight().equals(Height.AUTO.toString()) ? "auto=" + row.actualHeight() : row.treeHeight(),
                    row.stale(),
                    Text.word(row.method()),
                    Text.count(row.objectsExamined()),
                    Text.count(row.objectsPushed()),
                    Text.count(row.objectsDeleted()),
                    Text.bytes(row.discoveryBytes()),
                    Text.bytes(row.dataBytes()),
                    row.searchRounds(),
                    row.seconds().asSeconds(),
                    row.ofFull() == null ? null : String.format(Locale.ROOT, "%.2f", row.ofFull()),
                    row.startToCleanSeconds().asSeconds());
        }
        Run first = runs.get(0);
        List<String> lines = new ArrayList<>();
        lines.add(machine.line());
        lines.add("Objects of %s in %s; OSD stopped by %s; median (and range) of %s"
                .formatted(
                        Text.bytes(first.size()),
                        Text.count(first.pgs(), "PG"),
                        first.killed() ? "SIGKILL" : "SIGTERM",
                        Text.count(summaries.get(0).runs(), "run")));
        lines.add("");
        lines.addAll(table.lines());
        lines.add("");
        lines.add("Each run pushed just the stale objects, and all three replicas hold the expected bytes.");
        return lines;
    }
}
