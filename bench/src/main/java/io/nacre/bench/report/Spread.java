package io.nacre.bench.report;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;

/** One figure over the repeats. */
public record Spread(double median, double min, double max) {
    public static <T> Spread of(List<T> runs, ToDoubleFunction<T> figure) {
        double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
        int last = sorted.length - 1;
        return new Spread((sorted[last / 2] + sorted[sorted.length / 2]) / 2, sorted[0], sorted[last]);
    }

    public static Spread exactly(double value) {
        return new Spread(value, value, value);
    }

    public Spread over(double divisor) {
        return new Spread(median / divisor, min / divisor, max / divisor);
    }

    public String text(DoubleFunction<String> unit) {
        return min == max
                ? unit.apply(median)
                : "%s (%s to %s)".formatted(unit.apply(median), unit.apply(min), unit.apply(max));
    }
}
