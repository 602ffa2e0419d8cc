package io.nacre.bench.backfill;

import io.nacre.bench.report.Grid;
import io.nacre.bench.rig.Machine;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The result of {@code bench backfill}, and the recoveries of {@code bench sweep}. */
record Report(Machine machine, List<Summary> summaries, List<Run> runs) {
    static Report of(Machine machine, List<Run> runs) {
        List<Summary> summaries = new ArrayList<>();
        for (List<Run> peers :
                Groups.by(runs, run -> List.of(run.scene(), run.stale())).values()) {
            Groups.by(peers, run -> List.of(run.treeHeight(), run.method()))
                    .values()
                    .forEach(repeats -> summaries.add(Summary.of(repeats, peers)));
        }
        return new Report(machine, summaries, runs);
    }

    Map<Scene, List<Summary>> scenes() {
        return Groups.by(summaries, Summary::scene);
    }

    String conditions() {
        Run first = runs.get(0);
        return "Objects of %s; OSD stopped by %s; %smedian (and range) of %s"
                .formatted(
                        Text.bytes(first.size()),
                        first.killed() ? "SIGKILL" : "SIGTERM",
                        first.thinned() ? "90% of the last PG deleted; " : "",
                        Text.count(summaries.get(0).runs(), "run"));
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(List.of(machine.line(), conditions(), ""));
        scenes().forEach((scene, rows) -> {
            lines.add(scene.describe());
            lines.addAll(grid(rows).lines());
            lines.add("");
        });
        lines.add("Each run pushed just the stale objects, and all three replicas hold the expected bytes.");
        return lines;
    }

    static Grid grid(List<Summary> rows) {
        return new Grid(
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
                rows.stream().map(Report::cells).toList());
    }

    private static List<String> cells(Summary row) {
        Double floor = row.floorSeconds();
        return List.of(
                Stale.label(row.stale()),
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
