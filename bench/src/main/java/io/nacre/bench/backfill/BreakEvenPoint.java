package io.nacre.bench.backfill;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/**
 * Where Merkle backfill and the full scan take equally long, along one series.
 *
 * @param scene the conditions, under the name that the JSON field was released with
 * @param along {@code height} or {@code stale}, which is in percent
 * @param at interpolated between neighbouring medians; empty if one method wins throughout
 * @param merkleFirst whether Merkle backfill is the faster at the low end
 */
record BreakEvenPoint(TrialConditions scene, String series, String along, List<Double> at, boolean merkleFirst) {
    /** For each stale share and each height of one set of conditions that has two points or more. */
    static List<BreakEvenPoint> of(List<TrialSummary> summaries) {
        List<TrialSummary> rows = summaries.stream()
                .filter(row -> row.method() == TrialMethod.MERKLE && row.ofFull() != null)
                .toList();
        List<BreakEvenPoint> crossings = new ArrayList<>();
        Groups.by(rows, row -> StaleAmount.label(row.stale()) + " stale")
                .forEach((series, line) -> add(crossings, series, "height", line, TrialSummary::actualHeight));
        Groups.by(rows, row -> "height " + row.heightLabel())
                .forEach((series, line) -> add(crossings, series, "stale", line, TrialSummary::stalePercent));
        return crossings;
    }

    private static void add(
            List<BreakEvenPoint> crossings,
            String series,
            String along,
            List<TrialSummary> rows,
            ToDoubleFunction<TrialSummary> x) {
        List<TrialSummary> line =
                rows.stream().sorted(Comparator.comparingDouble(x)).toList();
        List<Double> at = new ArrayList<>();
        for (int i = 1; i < line.size(); i++) {
            double before = excess(line.get(i - 1));
            double after = excess(line.get(i));
            if ((before < 0) != (after < 0)) {
                double from = x.applyAsDouble(line.get(i - 1));
                at.add(from + (x.applyAsDouble(line.get(i)) - from) * before / (before - after));
            }
        }
        if (line.size() > 1) {
            crossings.add(new BreakEvenPoint(line.get(0).scene(), series, along, at, excess(line.get(0)) < 0));
        }
    }

    private static double excess(TrialSummary row) {
        return Objects.requireNonNull(row.ofFull()) - 1;
    }

    String describe() {
        boolean byHeight = along.equals("height");
        StringBuilder text = new StringBuilder(winner(merkleFirst) + " is faster");
        if (at.isEmpty()) {
            return text + (byHeight ? " at every height measured" : " at every share measured");
        }
        for (int i = 0; i < at.size(); i++) {
            String place = String.format(Locale.ROOT, "%.1f", at.get(i));
            text.append(" up to about ")
                    .append(byHeight ? "height " + place : place + "% stale")
                    .append(", then ")
                    .append(winner(merkleFirst == (i % 2 == 1)));
        }
        return text.toString();
    }

    private static String winner(boolean merkle) {
        return merkle ? "Merkle backfill" : "the full scan";
    }
}
