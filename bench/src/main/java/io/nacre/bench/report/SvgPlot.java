package io.nacre.bench.report;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** Draws one chart as SVG, on its own white ground, so that it also reads on a dark page. */
final class SvgPlot {
    // The first seven are Okabe and Ito's, which colour-blind readers can tell apart.
    private static final List<String> COLOURS = List.of(
            "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255", "#999933",
            "#332288", "#44aa99", "#aa4499", "#8c510a");
    private static final int WIDTH = 760;
    private static final int LEFT = 70;
    private static final int RIGHT = 560;
    private static final int TOP = 64;
    private static final int BOTTOM = 350;
    private static final int LEGEND_ROW = 19;

    private final Chart chart;
    private final AxisScale across;
    private final AxisScale up;
    private final StringBuilder svg = new StringBuilder();

    SvgPlot(Chart chart) {
        this.chart = chart;
        List<Chart.Point> points =
                chart.lines().stream().flatMap(line -> line.points().stream()).toList();
        across = AxisScale.covering(
                chart.x().logarithmic(),
                points.stream().mapToDouble(Chart.Point::x).toArray());
        up = AxisScale.covering(
                chart.y().logarithmic(),
                points.stream()
                        .flatMapToDouble(point ->
                                DoubleStream.of(point.y().min(), point.y().max()))
                        .toArray());
    }

    String draw() {
        int height = Math.max(BOTTOM + 52, TOP + LEGEND_ROW * (chart.lines().size() + 1));
        svg.append("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " + WIDTH + " " + height + "' width='" + WIDTH
                + "' role='img' font-family='sans-serif' font-size='12' fill='#222'>\n<title>"
                + HtmlPage.escape(chart.title() + ". " + chart.subtitle())
                + "</title>\n<rect width='100%' height='100%' fill='#fff'/>\n");
        text(LEFT, 24, "font-size='16' font-weight='bold'", chart.title());
        text(LEFT, 44, "fill='#555'", chart.subtitle());
        axes();
        for (int i = 0; i < chart.lines().size(); i++) {
            line(chart.lines().get(i), TOP + 4 + LEGEND_ROW * i);
        }
        return svg.append("</svg>\n").toString();
    }

    private void axes() {
        for (double tick : across.ticks()) {
            path("M" + at(x(tick), TOP) + "L" + at(x(tick), BOTTOM), "stroke='#e6e6e6'");
            text(x(tick), BOTTOM + 18, "text-anchor='middle'", AxisScale.label(tick));
        }
        for (double tick : up.ticks()) {
            path("M" + at(LEFT, y(tick)) + "L" + at(RIGHT, y(tick)), "stroke='#e6e6e6'");
            text(LEFT - 8, y(tick) + 4, "text-anchor='end'", AxisScale.label(tick));
        }
        text(
                (LEFT + RIGHT) / 2.0,
                BOTTOM + 40,
                "text-anchor='middle'",
                chart.x().label());
        text(
                -(TOP + BOTTOM) / 2.0,
                20,
                "text-anchor='middle' transform='rotate(-90)'",
                chart.y().label());
    }

    private void line(Chart.Line line, int legendY) {
        String colour = line.colour() == Chart.NEUTRAL ? "#666666" : COLOURS.get(line.colour() % COLOURS.size());
        String stroke = "stroke='" + colour + "' ";
        String pen = stroke
                + switch (line.style()) {
                    case MEASURED -> "stroke-width='2'";
                    case COMPANION -> "stroke-width='1.5' stroke-dasharray='2 3'";
                    case GUIDE -> "stroke-width='1.5' stroke-dasharray='7 4'";
                };
        path(
                line.points().stream()
                        .map(point -> at(x(point.x()), y(point.y().median())))
                        .collect(Collectors.joining("L", "M", "")),
                pen);
        path("M" + at(RIGHT + 18, legendY) + "h28", pen);
        text(RIGHT + 52, legendY + 4, "", line.label());
        if (line.style() == Chart.Style.GUIDE) {
            if (line.points().size() == 1) {
                Chart.Point only = line.points().get(0);
                path("M" + at(x(only.x()) - 9, y(only.y().median())) + "h18", pen);
            }
            return;
        }
        String marker = stroke + "fill='" + (line.style() == Chart.Style.MEASURED ? colour : "#fff") + "'";
        marker(RIGHT + 32, legendY, marker);
        for (Chart.Point point : line.points()) {
            double x = x(point.x());
            if (point.y().min() < point.y().max()) {
                path(
                        "M" + at(x - 3, y(point.y().min())) + "h6h-3V"
                                + number(y(point.y().max())) + "h-3h6",
                        stroke);
            }
            marker(x, y(point.y().median()), marker);
        }
    }

    private void marker(double x, double y, String attributes) {
        svg.append("<circle cx='" + number(x) + "' cy='" + number(y) + "' r='3.2' " + attributes + "/>\n");
    }

    private void path(String steps, String attributes) {
        svg.append("<path d='" + steps + "' fill='none' " + attributes + "/>\n");
    }

    private void text(double x, double y, String attributes, String text) {
        svg.append("<text x='" + number(x) + "' y='" + number(y) + "' " + attributes + ">" + HtmlPage.escape(text)
                + "</text>\n");
    }

    private double x(double value) {
        return LEFT + (RIGHT - LEFT) * across.position(value);
    }

    private double y(double value) {
        return BOTTOM - (BOTTOM - TOP) * up.position(value);
    }

    private static String at(double x, double y) {
        return number(x) + " " + number(y);
    }

    private static String number(double value) {
        return String.format(Locale.ROOT, "%.1f", value);
    }
}
