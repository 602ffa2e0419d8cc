package io.nacre.bench.backfill;

import io.nacre.tools.cli.Text;
import java.util.stream.DoubleStream;

/** One figure over the repeats. */
record Spread(double median, double min, double max) {
    static Spread of(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        int last = sorted.length - 1;
        return new Spread((sorted[last / 2] + sorted[sorted.length / 2]) / 2, sorted[0], sorted[last]);
    }

    String asSeconds() {
        return min == max
                ? Text.seconds(median)
                : "%s (%s to %s)".formatted(Text.seconds(median), Text.seconds(min), Text.seconds(max));
    }
}
