package io.nacre.bench.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Maps an axis's values to the range 0 to 1, between its first and last tick. */
record AxisScale(boolean logarithmic, List<Double> ticks) {
    private static final int MAX_STEPS = 10;

    /** Round ticks that cover the values. A linear scale starts at 0. */
    static AxisScale covering(boolean logarithmic, double[] values) {
        double max = Arrays.stream(values).filter(value -> value > 0).max().orElse(1);
        double min = Arrays.stream(values).filter(value -> value > 0).min().orElse(1);
        return new AxisScale(logarithmic, logarithmic ? powers(min, max) : steps(max));
    }

    private static List<Double> powers(double min, double max) {
        int[] multiples = max / min > 200 ? new int[] {1} : new int[] {1, 2, 5};
        List<Double> ticks = new ArrayList<>();
        for (int power = (int) Math.floor(Math.log10(min)) - 1; ; power++) {
            for (int multiple : multiples) {
                double tick =
                        BigDecimal.valueOf(multiple).scaleByPowerOfTen(power).doubleValue();
                if (tick <= min) {
                    ticks.clear();
                }
                ticks.add(tick);
                if (tick >= max && ticks.size() > 1) {
                    return ticks;
                }
            }
        }
    }

    private static List<Double> steps(double max) {
        double unit = Math.pow(10, Math.floor(Math.log10(max / MAX_STEPS)));
        double step = unit
                * IntStream.of(1, 2, 5)
                        .filter(multiple -> max <= multiple * unit * MAX_STEPS)
                        .findFirst()
                        .orElse(10);
        return IntStream.rangeClosed(0, (int) Math.ceil(max / step))
                .mapToObj(i -> i * step)
                .toList();
    }

    double position(double value) {
        double first = ticks.get(0);
        double last = ticks.get(ticks.size() - 1);
        return logarithmic ? Math.log(Math.max(value, first) / first) / Math.log(last / first) : value / last;
    }

    static String label(double tick) {
        int thousands = tick >= 1e9 ? 3 : tick >= 1e6 ? 2 : tick >= 1e3 ? 1 : 0;
        return BigDecimal.valueOf(tick)
                        .movePointLeft(3 * thousands)
                        .round(new MathContext(4))
                        .stripTrailingZeros()
                        .toPlainString()
                + List.of("", "k", "M", "G").get(thousands);
    }
}
