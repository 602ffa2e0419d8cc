package io.nacre.bench.report;

import java.util.Comparator;
import java.util.List;

/** Lines over two axes. A point is a median, with a whisker over its range. */
public record Chart(String title, String subtitle, Axis x, Axis y, List<Line> lines) {
    /** What a line stands for, which decides how it is drawn. */
    public enum Style {
        MEASURED,
        /** A second measurement in the colour of the first. */
        COMPANION,
        /** A prediction or a reference, without markers. */
        GUIDE
    }

    public record Axis(String label, boolean logarithmic) {}

    public record Point(double x, Spread y) {}

    /** Lines that belong together share a {@code colour}; {@link #NEUTRAL} is grey. */
    public record Line(String label, int colour, Style style, List<Point> points) {}

    public static final int NEUTRAL = -1;

    /** Leaves out the points that the axes cannot show, such as 0 on a logarithmic one, and lines with none left. */
    public Chart {
        lines = lines.stream()
                .map(line -> new Line(
                        line.label,
                        line.colour,
                        line.style,
                        line.points.stream()
                                .filter(point -> fits(x, point.x) && fits(y, point.y.median()))
                                .sorted(Comparator.comparingDouble(Point::x))
                                .toList()))
                .filter(line -> !line.points.isEmpty())
                .toList();
    }

    private static boolean fits(Axis axis, double value) {
        return Double.isFinite(value) && (value > 0 || !axis.logarithmic);
    }

    /** A whole document, which a page can also embed. */
    public String svg() {
        return new SvgPlot(this).draw();
    }
}
