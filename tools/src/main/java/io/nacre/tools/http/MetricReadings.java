package io.nacre.tools.http;

import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Plain figures, taken on the node's thread and put into Prometheus's terms on another. */
final class MetricReadings {
    /** {@code labels} are names and values in turn. */
    record Point(double value, List<String> labels) {}

    /** A counter's name lacks {@code _total}, and every name lacks {@code nacre_}. */
    record Family(String name, String help, boolean counts, List<Point> points) {
        Family add(double value, String... labels) {
            points.add(new Point(value, List.of(labels)));
            return this;
        }

        Family add(boolean value, String... labels) {
            return add(value ? 1 : 0, labels);
        }

        /** One point for each constant, with 1 for the one that holds. */
        <E extends Enum<E>> void oneOf(String label, E current) {
            for (E constant : current.getDeclaringClass().getEnumConstants()) {
                add(constant == current, label, Text.word(constant));
            }
        }
    }

    private final Map<String, Family> families = new LinkedHashMap<>();

    Family counter(String name, String help) {
        return families.computeIfAbsent(name, key -> new Family(name, help, true, new ArrayList<>()));
    }

    Family gauge(String name, String help) {
        return families.computeIfAbsent(name, key -> new Family(name, help, false, new ArrayList<>()));
    }

    Collection<Family> families() {
        return families.values();
    }
}
