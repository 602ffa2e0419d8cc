package io.nacre.placement;

import io.nacre.placement.internal.CrushNames;
import io.nacre.placement.internal.TopologyCheck;
import io.nacre.placement.internal.TopologyCodec;
import io.nacre.placement.internal.TopologyEditor;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The OSDs of a cluster, the hierarchy above them, and the rules that place replicas. Equal contents make equal
 * topologies. Every method throws {@link IllegalArgumentException}, with a message fit for an operator, on bad input.
 *
 * <pre>{@code
 * Topology topology = Topology.initial().withOsd(0, "a", 1, "ssd").withOsd(1, "b", 2, "ssd");
 * Placer placer = topology.placer(Topology.DEFAULT_RULE, Strategy.STRAW, 2, Set.of());
 * List<Integer> osds = placer.place(poolId, pg, pgCount);
 * }</pre>
 *
 * @param types the names of the levels; the first is that of devices
 * @param devices in order of id
 * @param buckets in order of id, from -1 down
 * @param rules in order of id
 */
public record Topology(List<String> types, List<Device> devices, List<Bucket> buckets, List<Rule> rules) {
    public static final String DEFAULT_ROOT = "default";
    public static final String DEFAULT_RULE = "replicated";

    /** The most devices, and the most buckets. */
    public static final int MAX_ITEMS = 65_536;

    /** The most rules, and the most types. */
    public static final int MAX_RULES = 256;

    /** The most buckets on a path from a root to a device. */
    public static final int MAX_DEPTH = 32;

    public Topology {
        types = List.copyOf(types);
        devices = devices.stream().sorted(Comparator.comparingInt(Device::id)).toList();
        buckets = buckets.stream()
                .sorted(Comparator.comparingInt(Bucket::id).reversed())
                .toList();
        rules = rules.stream().sorted(Comparator.comparingInt(Rule::id)).toList();
        TopologyCheck.check(types, devices, buckets, rules);
    }

    /** Returns a topology with no OSDs, the root "default", and the rule "replicated": one replica a host. */
    public static Topology initial() {
        return new Topology(
                List.of("osd", "host", "rack", "row", "root"),
                List.of(),
                List.of(new Bucket(-1, DEFAULT_ROOT, "root", List.of())),
                List.of(Rule.spread(0, DEFAULT_RULE, DEFAULT_ROOT, "host", "")));
    }

    /** Reads what {@link #toBytes()} wrote. */
    public static Topology fromBytes(byte[] bytes) {
        return TopologyCodec.decode(bytes);
    }

    /** Returns the compact, versioned form that docs/internals/placement.md lays out. */
    public byte[] toBytes() {
        return TopologyCodec.encode(this);
    }

    /**
     * Prepares a rule for look-ups. This walks the hierarchy, so keep the result for as long as its inputs hold.
     *
     * @param rule a rule's name or id
     * @param out the OSDs that must receive nothing
     */
    public Placer placer(String rule, Strategy strategy, int replicas, Set<Integer> out) {
        return new Placer(this, requireRule(rule), strategy, replicas, out);
    }

    /** Finds a device by its id. */
    public Optional<Device> device(int id) {
        return devices.stream().filter(device -> device.id() == id).findFirst();
    }

    /** Finds a bucket by its name. */
    public Optional<Bucket> bucket(String name) {
        return buckets.stream().filter(bucket -> bucket.name().equals(name)).findFirst();
    }

    /** Finds a rule by its name or, failing that, by its id in decimal. */
    public Optional<Rule> rule(String nameOrId) {
        return rules.stream()
                .filter(rule -> rule.name().equals(nameOrId))
                .findFirst()
                .or(() -> rules.stream()
                        .filter(rule -> Integer.toString(rule.id()).equals(nameOrId))
                        .findFirst());
    }

    /** As {@link #rule}, but throws, with a suggestion, if there is none. */
    public Rule requireRule(String nameOrId) {
        return rule(nameOrId)
                .orElseThrow(() -> new IllegalArgumentException(CrushNames.unknown(
                        "rule", nameOrId, rules.stream().map(Rule::name).toList())));
    }

    /** Returns the first bucket that lists a device or bucket: for an OSD, its host. */
    public Optional<Bucket> parent(int id) {
        return buckets.stream()
                .filter(bucket -> bucket.items().stream().anyMatch(item -> item.id() == id))
                .findFirst();
    }

    /** Returns the weight that its {@link #parent} gives a device or bucket; zero if it has no parent. */
    public Weight weight(int id) {
        return parent(id).stream()
                .flatMap(bucket -> bucket.items().stream())
                .filter(item -> item.id() == id)
                .map(Bucket.Item::weight)
                .findFirst()
                .orElse(Weight.ZERO);
    }

    /**
     * Adds an OSD, or moves and updates the one with this id. A new host goes under "default" or, if there is no such
     * bucket, under the one that the first rule takes.
     *
     * @param deviceClass empty for none
     */
    public Topology withOsd(int id, String host, double weight, String deviceClass) {
        return new TopologyEditor(this).putOsd(id, host, Weight.of(weight), deviceClass);
    }

    /** Removes an OSD, if it is there. Its host stays, even when empty. */
    public Topology withoutOsd(int id) {
        return new TopologyEditor(this).removeOsd(id);
    }

    /** Sets an OSD's weight; each bucket above it then weighs the sum of its items. */
    public Topology withWeight(int id, double weight) {
        return new TopologyEditor(this).reweight(id, Weight.of(weight));
    }

    /** Adds a bucket under {@code parent}, or moves the one of this name there with all that it holds. */
    public Topology withBucket(String name, String type, String parent) {
        return new TopologyEditor(this).putBucket(name, type, parent);
    }

    /** Adds a rule, or replaces the one of the same name. */
    public Topology withRule(Rule rule) {
        Stream<Rule> others = rules.stream().filter(other -> !other.name().equals(rule.name()));
        return new Topology(
                types, devices, buckets, Stream.concat(others, Stream.of(rule)).toList());
    }
}
