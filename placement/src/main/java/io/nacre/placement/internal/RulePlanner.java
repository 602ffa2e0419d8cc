package io.nacre.placement.internal;

import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Rule;
import io.nacre.placement.Step;
import io.nacre.placement.Topology;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Walks the hierarchy under each take of a rule to make its {@link RulePlan}. */
public final class RulePlanner {
    /** A usable OSD, and the ids of the items that the levels would choose on the way to it. */
    private record Found(int osd, long weight, List<Integer> path) {}

    private final Map<Integer, Bucket> buckets = new HashMap<>();
    private final Map<Integer, Device> devices = new HashMap<>();
    private final Topology topology;
    private final Set<Integer> out;
    private final List<RulePlan.Leaf> leaves = new ArrayList<>();
    private final List<RulePlan.Take> takes = new ArrayList<>();

    private RulePlanner(Topology topology, Set<Integer> out) {
        this.topology = topology;
        this.out = out;
        topology.buckets().forEach(bucket -> buckets.put(bucket.id(), bucket));
        topology.devices().forEach(device -> devices.put(device.id(), device));
    }

    public static RulePlan plan(Topology topology, Rule rule, int replicas, Set<Integer> out) {
        RulePlanner planner = new RulePlanner(topology, out);
        String deviceType = topology.types().get(0);
        List<RulePlan.Level> levels = new ArrayList<>();
        int start = 0;
        for (int i = 0; i < rule.steps().size(); i++) {
            Step step = rule.steps().get(i);
            if (step instanceof Step.Choose choose) {
                int count = choose.count() > 0 ? choose.count() : Math.max(0, replicas + choose.count());
                levels.add(new RulePlan.Level(count, choose.type()));
                if (choose.leaf() && !choose.type().equals(deviceType)) {
                    levels.add(new RulePlan.Level(1, deviceType));
                }
            } else if (step instanceof Step.Emit) {
                planner.addTake((Step.Take) rule.steps().get(start), List.copyOf(levels));
                levels.clear();
                start = i + 1;
            }
        }
        return new RulePlan(replicas, List.copyOf(planner.leaves), List.copyOf(planner.takes));
    }

    private void addTake(Step.Take step, List<RulePlan.Level> levels) {
        Bucket root = topology.bucket(step.bucket()).orElseThrow();
        Walk walk = new Walk(step.deviceClass(), levels);
        walk.visit(root, root.weight().units(), List.of());
        int first = leaves.size();
        Map<Integer, RulePlan.Range> ranges = new HashMap<>();
        for (int i = 0; i < walk.found.size(); i++) {
            RulePlan.Range alone = new RulePlan.Range(first + i, first + i + 1);
            for (int id : walk.found.get(i).path()) {
                ranges.merge(id, alone, (sofar, next) -> new RulePlan.Range(sofar.from(), next.to()));
            }
        }
        for (Found found : walk.found) {
            List<RulePlan.Range> groups = found.path().stream().map(ranges::get).toList();
            leaves.add(new RulePlan.Leaf(found.osd(), found.weight(), takes.size(), groups));
        }
        takes.add(new RulePlan.Take(step, new RulePlan.Range(first, leaves.size()), levels));
    }

    private final class Walk {
        private final String deviceClass;
        private final List<RulePlan.Level> levels;
        private final List<Found> found = new ArrayList<>();

        /** An item that several buckets list counts once, where it is first met. */
        private final Set<Integer> seen = new HashSet<>();

        Walk(String deviceClass, List<RulePlan.Level> levels) {
            this.deviceClass = deviceClass;
            this.levels = levels;
        }

        void visit(Bucket bucket, long share, List<Integer> path) {
            long total = bucket.weight().units();
            for (Bucket.Item item : bucket.items()) {
                // As in Ceph, a class goes by its devices' own weights; otherwise items divide their bucket's share.
                long weight = deviceClass.isEmpty()
                        ? scale(item.weight().units(), share, total)
                        : item.weight().units();
                Bucket child = buckets.get(item.id());
                boolean passable = weight > 0 || (child != null && !deviceClass.isEmpty());
                if (!passable || !seen.add(item.id())) {
                    continue;
                }
                boolean atDevices = path.size() == levels.size() - 1;
                if (child != null) {
                    boolean chosen = !atDevices
                            && child.type().equals(levels.get(path.size()).type());
                    visit(child, weight, chosen ? append(path, item.id()) : path);
                } else if (atDevices && usable(item.id())) {
                    found.add(new Found(item.id(), weight, append(path, item.id())));
                }
            }
        }

        private boolean usable(int osd) {
            Device device = Objects.requireNonNull(devices.get(osd));
            return !out.contains(osd) && (deviceClass.isEmpty() || deviceClass.equals(device.deviceClass()));
        }
    }

    /** Returns weight * share / total, rounded down, but zero only for a weight of zero. */
    static long scale(long weight, long share, long total) {
        if (weight == 0 || share == total) {
            return weight;
        }
        BigInteger product = BigInteger.valueOf(weight).multiply(BigInteger.valueOf(share));
        return Math.max(1, product.divide(BigInteger.valueOf(total)).longValueExact());
    }

    private static List<Integer> append(List<Integer> path, int id) {
        return Stream.concat(path.stream(), Stream.of(id)).toList();
    }
}
