package io.nacre.placement.internal;

import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Placer;
import io.nacre.placement.Rule;
import io.nacre.placement.Step;
import io.nacre.placement.Topology;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** Writes Ceph's text format. */
public final class CrushWriter {
    private final StringBuilder out = new StringBuilder();
    private final Map<Integer, String> names = new HashMap<>();
    private final Map<Integer, Bucket> unwritten = new HashMap<>();

    private CrushWriter() {}

    public static String write(Topology topology) {
        return new CrushWriter().writeAll(topology);
    }

    private String writeAll(Topology topology) {
        line("# devices");
        for (Device device : topology.devices()) {
            names.put(device.id(), device.name());
            line("device " + device.id() + " " + device.name() + classSuffix(device.deviceClass()));
        }
        line("\n# types");
        for (int id = 0; id < topology.types().size(); id++) {
            line("type " + id + " " + topology.types().get(id));
        }
        line("\n# buckets");
        for (Bucket bucket : topology.buckets()) {
            names.put(bucket.id(), bucket.name());
            unwritten.put(bucket.id(), bucket);
        }
        topology.buckets().forEach(bucket -> bucket(bucket.id()));
        line("\n# rules");
        topology.rules().forEach(this::rule);
        return out.toString();
    }

    /** A bucket follows the buckets that it lists. */
    private void bucket(int id) {
        Bucket bucket = unwritten.remove(id);
        if (bucket == null) {
            return;
        }
        bucket.items().forEach(item -> bucket(item.id()));
        line(bucket.type() + " " + bucket.name() + " {");
        line("\tid " + id);
        line("\talg straw2");
        bucket.items().forEach(item -> line("\titem " + names.get(item.id()) + " weight " + item.weight()));
        line("}");
    }

    private void rule(Rule rule) {
        line("rule " + rule.name() + " {");
        line("\tid " + rule.id());
        line("\ttype replicated");
        // crushtool 16 insists on these two lines.
        line("\tmin_size 1");
        line("\tmax_size " + Placer.MAX_REPLICAS);
        rule.steps().forEach(step -> line("\tstep " + step(step)));
        line("}");
    }

    private static String step(Step step) {
        if (step instanceof Step.Take take) {
            return "take " + take.bucket() + classSuffix(take.deviceClass());
        }
        if (step instanceof Step.Choose choose) {
            String mode = choose.mode().name().toLowerCase(Locale.ROOT);
            return (choose.leaf() ? "chooseleaf " : "choose ") + mode + " " + choose.count() + " type " + choose.type();
        }
        return "emit";
    }

    private static String classSuffix(String deviceClass) {
        return deviceClass.isEmpty() ? "" : " class " + deviceClass;
    }

    private void line(String text) {
        out.append(text).append('\n');
    }
}
