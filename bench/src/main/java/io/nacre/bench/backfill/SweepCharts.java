package io.nacre.bench.backfill;

import io.nacre.bench.report.Chart;
import io.nacre.bench.report.Chart.Axis;
import io.nacre.bench.report.Chart.Line;
import io.nacre.bench.report.Chart.Point;
import io.nacre.bench.report.Chart.Style;
import io.nacre.bench.report.Spread;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The charts of a sweep, by the names of their files. */
final class SweepCharts {
    private static final Axis HEIGHT = new Axis("tree height", false);
    private static final Axis OF_FULL = new Axis("time, as a share of the full scan's", true);
    private static final double MIB = 1 << 20;

    private final TrialConditions conditions;
    private final List<TrialResult> runs;
    private final List<TrialSummary> merkle;
    private final List<List<TrialSummary>> byShare;

    /** Of one set of conditions. */
    SweepCharts(List<TrialSummary> rows, List<TrialResult> allRuns) {
        conditions = rows.get(0).scene();
        runs = allRuns.stream()
                .filter(run -> run.conditions().equals(conditions) && run.method() == TrialMethod.MERKLE)
                .toList();
        merkle = rows.stream().filter(row -> row.method() == TrialMethod.MERKLE).toList();
        byShare = List.copyOf(Groups.by(merkle, TrialSummary::stale).values());
    }

    Map<String, Chart> ofRecovery() {
        Map<String, Chart> charts = new LinkedHashMap<>();
        charts.put("time-by-height-" + conditions.slug(), timeByHeight());
        charts.put("time-by-stale-" + conditions.slug(), timeByShare());
        charts.put("examined-" + conditions.slug(), examined());
        charts.put("leaves-" + conditions.slug(), leaves());
        charts.put("bytes-" + conditions.slug(), bytes());
        charts.values().removeIf(chart -> chart.lines().isEmpty());
        return charts;
    }

    static Map<String, Chart> ofWrites(List<WriteCost> costs) {
        List<Line> rates = new ArrayList<>();
        List<Line> memory = new ArrayList<>();
        Groups.by(costs, cost -> Text.count(cost.pgs(), "PG")).forEach((pgs, rows) -> {
            int colour = rates.size();
            rates.add(new Line(
                    pgs, colour, Style.MEASURED, points(rows, WriteCost::actualHeight, WriteCost::writesPerSecond)));
            memory.add(new Line(
                    pgs + ", resident",
                    colour,
                    Style.MEASURED,
                    points(
                            rows,
                            WriteCost::actualHeight,
                            cost -> cost.residentBytes().over(MIB))));
            memory.add(new Line(
                    pgs + ", trees in theory",
                    colour,
                    Style.GUIDE,
                    points(rows, WriteCost::actualHeight, cost -> Spread.exactly((double) cost.treeBytes() / MIB))));
        });
        Map<String, Chart> charts = new LinkedHashMap<>();
        charts.put(
                "write-rate",
                new Chart(
                        "Write rate against height",
                        "New objects, 32 in flight",
                        HEIGHT,
                        new Axis("writes a second", false),
                        rates));
        charts.put(
                "memory",
                new Chart(
                        "Memory against height",
                        "The largest OSD, after each batch of writes",
                        HEIGHT,
                        new Axis("MiB", false),
                        memory));
        return charts;
    }

    private Chart timeByHeight() {
        List<Line> lines = new ArrayList<>();
        perShare(lines, " stale", Style.MEASURED, SweepCharts::ofFull);
        perShare(lines, ", floor", Style.GUIDE, row -> Spread.exactly(orNan(row.ofFull()) / orNan(row.ofFloor())));
        fullScan(lines, TrialSummary::actualHeight);
        return chart("Backfill time against height", HEIGHT, OF_FULL, lines);
    }

    private Chart timeByShare() {
        List<Line> lines = new ArrayList<>();
        Groups.by(merkle, TrialSummary::heightLabel)
                .forEach((height, rows) -> lines.add(new Line(
                        "height " + height,
                        lines.size(),
                        Style.MEASURED,
                        points(rows, TrialSummary::stalePercent, SweepCharts::ofFull))));
        fullScan(lines, TrialSummary::stalePercent);
        return chart("Backfill time against the stale share", new Axis("stale objects, %", true), OF_FULL, lines);
    }

    private Chart examined() {
        List<Line> lines = new ArrayList<>();
        perShare(lines, " stale", Style.MEASURED, row -> spread(row, TrialResult::objectsExamined));
        perShare(lines, ", theory", Style.GUIDE, row -> Spread.exactly((double) row.predictedExamined()));
        return chart("Objects examined", HEIGHT, new Axis("objects", true), lines);
    }

    private Chart leaves() {
        List<TrialSummary> rows = Groups.by(merkle, TrialSummary::treeHeight).values().stream()
                .map(same -> same.get(0))
                .toList();
        return chart(
                "Leaves occupied",
                HEIGHT,
                new Axis("share of all leaves, %", false),
                List.of(
                        new Line(
                                "counted",
                                0,
                                Style.MEASURED,
                                points(rows, TrialSummary::actualHeight, row -> percent(row, row.leavesOccupied()))),
                        new Line(
                                "theory",
                                1,
                                Style.GUIDE,
                                points(
                                        rows,
                                        TrialSummary::actualHeight,
                                        row -> percent(row, row.predictedOccupied())))));
    }

    private Chart bytes() {
        List<Line> lines = new ArrayList<>();
        perShare(lines, ", discovery", Style.MEASURED, row -> spread(row, TrialResult::discoveryBytes));
        perShare(lines, ", data", Style.COMPANION, row -> spread(row, TrialResult::dataBytes));
        return chart("Bytes on the wire", HEIGHT, new Axis("bytes, both directions", true), lines);
    }

    private Chart chart(String title, Axis x, Axis y, List<Line> lines) {
        return new Chart(title, conditions.describe(), x, y, lines);
    }

    private void perShare(List<Line> lines, String suffix, Style style, Function<TrialSummary, Spread> y) {
        for (int i = 0; i < byShare.size(); i++) {
            List<TrialSummary> rows = byShare.get(i);
            lines.add(new Line(
                    StaleAmount.label(rows.get(0).stale()) + suffix,
                    i,
                    style,
                    points(rows, TrialSummary::actualHeight, y)));
        }
    }

    private void fullScan(List<Line> lines, ToDoubleFunction<TrialSummary> x) {
        List<TrialSummary> compared =
                merkle.stream().filter(row -> row.ofFull() != null).toList();
        lines.add(new Line("full scan", Chart.NEUTRAL, Style.GUIDE, points(compared, x, row -> Spread.exactly(1))));
    }

    private Spread spread(TrialSummary row, ToDoubleFunction<TrialResult> figure) {
        return Spread.of(
                runs.stream()
                        .filter(run -> run.stale().equals(row.stale())
                                && run.treeHeight().equals(row.treeHeight()))
                        .toList(),
                figure);
    }

    private static Spread ofFull(TrialSummary row) {
        return row.seconds().over(row.seconds().median() / orNan(row.ofFull()));
    }

    private static Spread percent(TrialSummary row, long leaves) {
        return Spread.exactly(100.0 * (double) leaves / (double) row.leaves());
    }

    /** A chart leaves out a point that is not a number. */
    private static double orNan(@Nullable Double value) {
        return value == null ? Double.NaN : value;
    }

    private static <T> List<Point> points(List<T> rows, ToDoubleFunction<T> x, Function<T, Spread> y) {
        return rows.stream()
                .map(row -> new Point(x.applyAsDouble(row), y.apply(row)))
                .toList();
    }
}
