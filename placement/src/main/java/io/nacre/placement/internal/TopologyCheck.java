package io.nacre.placement.internal;

import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Rule;
import io.nacre.placement.Topology;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What holds for every topology: bounded, with unique names and ids, no loose references and no cycles. */
public final class TopologyCheck {
    private final Map<Integer, Bucket> buckets = new HashMap<>();
    private final Map<Integer, Integer> heights = new HashMap<>();

    private TopologyCheck() {}

    public static void check(List<String> types, List<Device> devices, List<Bucket> buckets, List<Rule> rules) {
        if (types.isEmpty()) {
            throw new IllegalArgumentException("there are no types; define at least that of devices: 'type 0 osd'");
        }
        limit("types", types.size(), Topology.MAX_RULES);
        limit("rules", rules.size(), Topology.MAX_RULES);
        limit("devices", devices.size(), Topology.MAX_ITEMS);
        limit("buckets", buckets.size(), Topology.MAX_ITEMS);
        types.forEach(type -> CrushNames.check("type name", type));
        unique("type", types.stream());
        unique(
                "name",
                Stream.concat(
                        devices.stream().map(Device::name), buckets.stream().map(Bucket::name)));
        unique(
                "id",
                Stream.concat(devices.stream().map(Device::id), buckets.stream().map(Bucket::id)));
        unique("rule name", rules.stream().map(Rule::name));
        unique("rule id", rules.stream().map(Rule::id));

        TopologyCheck hierarchy = new TopologyCheck();
        devices.forEach(device -> hierarchy.heights.put(device.id(), 0));
        buckets.forEach(bucket -> hierarchy.buckets.put(bucket.id(), bucket));
        List<String> bucketTypes = types.subList(1, types.size());
        Set<String> bucketNames = new LinkedHashSet<>();
        for (Bucket bucket : buckets) {
            if (!bucketTypes.contains(bucket.type())) {
                throw new IllegalArgumentException(CrushNames.unknown("bucket type", bucket.type(), bucketTypes));
            }
            if (hierarchy.height(bucket.id(), 0) > Topology.MAX_DEPTH) {
                throw tooDeep(bucket.name());
            }
            bucketNames.add(bucket.name());
        }
        rules.forEach(rule -> checkRule(rule, new StepCheck(types, bucketNames)));
    }

    static void limit(String what, int count, int max) {
        if (count > max) {
            throw new IllegalArgumentException("there are too many " + what + "; use at most " + max);
        }
    }

    static IllegalArgumentException tooDeep(String bucket) {
        return new IllegalArgumentException("the hierarchy loops or is too deep at '" + bucket
                + "'; make it a tree of at most " + Topology.MAX_DEPTH + " levels");
    }

    private static void checkRule(Rule rule, StepCheck steps) {
        try {
            rule.steps().forEach(steps::accept);
            steps.finish();
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("rule '" + rule.name() + "': " + e.getMessage(), e);
        }
    }

    private int height(int id, int depth) {
        Integer known = heights.get(id);
        if (known != null) {
            return known;
        }
        Bucket bucket = buckets.get(id);
        if (bucket == null) {
            throw new IllegalArgumentException("a bucket lists item " + id + ", which does not exist; define it");
        }
        if (depth > Topology.MAX_DEPTH) {
            throw tooDeep(bucket.name());
        }
        int height = 1;
        for (Bucket.Item item : bucket.items()) {
            height = Math.max(height, 1 + height(item.id(), depth + 1));
        }
        heights.put(id, height);
        return height;
    }

    private static void unique(String what, Stream<?> values) {
        Set<Object> seen = new HashSet<>();
        values.forEachOrdered(value -> {
            if (!seen.add(value)) {
                throw new IllegalArgumentException(what + " '" + value + "' is used twice; choose another");
            }
        });
    }
}
