package io.nacre.placement.internal;

import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Topology;
import io.nacre.placement.Weight;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Reads the devices and buckets of a map's text. */
final class HierarchyReader {
    private static final List<String> BUCKET_WORDS = List.of("id", "alg", "hash", "item", "}");
    private static final List<String> AFTER_ITEM = List.of("weight", "pos", "item", "}");
    private static final List<String> ALGORITHMS = List.of("straw2", "straw", "list", "tree", "uniform");

    /** A bucket as read. Its id may be left out, and is then chosen once all the others are known. */
    private static final class Draft {
        final Token name;
        final String type;
        final Map<String, Weight> items = new LinkedHashMap<>();
        Weight weight = Weight.ZERO;
        int height = 1;

        Draft(Token name, String type) {
            this.name = name;
            this.type = type;
        }
    }

    private final Tokenizer in;
    private final Map<String, Token> defined = new LinkedHashMap<>();
    private final Map<String, Integer> ids = new HashMap<>();
    private final Set<Integer> usedIds = new HashSet<>();
    private final Set<String> listed = new HashSet<>();
    private final Set<String> classes = new TreeSet<>();
    private final List<Device> devices = new ArrayList<>();
    private final Map<String, Draft> buckets = new LinkedHashMap<>();

    HierarchyReader(Tokenizer in) {
        this.in = in;
    }

    Set<String> bucketNames() {
        return buckets.keySet();
    }

    Set<String> classes() {
        return classes;
    }

    void readDevice() {
        Token id = in.next();
        int number = id.natural("a device id");
        Token name = newName("device name");
        claim(id, number, name.text());
        String deviceClass = in.deviceClass();
        if (!deviceClass.isEmpty()) {
            classes.add(deviceClass);
        }
        devices.add(new Device(number, name.text(), deviceClass));
        defined.put(name.text(), name);
        id.check(() -> TopologyCheck.limit("devices", devices.size(), Topology.MAX_ITEMS));
    }

    void readBucket(String type) {
        Token name = newName("bucket name");
        Draft bucket = new Draft(name, type);
        in.expect("{");
        while (!in.accept("}")) {
            Token word = in.next();
            switch (word.text()) {
                case "id" -> readId(word, name.text());
                case "alg" -> readAlgorithm();
                case "hash" -> {
                    in.next().oneOf("hash", List.of("0", "rjenkins1"));
                    in.passOver(word, "hash", "placement has its own, so shares match Ceph's but mappings differ");
                }
                case "item" -> readItem(bucket);
                default -> throw word.unknown("word in bucket '" + name.text() + "':", BUCKET_WORDS);
            }
        }
        buckets.put(name.text(), bucket);
        defined.put(name.text(), name);
        name.check(() -> {
            TopologyCheck.limit("buckets", buckets.size(), Topology.MAX_ITEMS);
            if (bucket.height > Topology.MAX_DEPTH) {
                throw TopologyCheck.tooDeep(name.text());
            }
        });
    }

    List<Device> finishDevices() {
        for (Device device : devices) {
            if (!listed.contains(device.name())) {
                Token name = Objects.requireNonNull(defined.get(device.name()));
                in.warn(name, "device '" + device.name() + "' is in no bucket, and receives no data");
            }
        }
        return devices;
    }

    List<Bucket> finishBuckets() {
        List<Bucket> all = new ArrayList<>();
        int free = -1;
        for (Draft bucket : buckets.values()) {
            String name = bucket.name.text();
            if (!ids.containsKey(name)) {
                while (!usedIds.add(free)) {
                    free--;
                }
                ids.put(name, free);
            }
            List<Bucket.Item> items = new ArrayList<>();
            bucket.items.forEach((item, weight) -> items.add(new Bucket.Item(idOf(item), weight)));
            all.add(new Bucket(idOf(name), name, bucket.type, items));
        }
        return all;
    }

    private int idOf(String name) {
        return Objects.requireNonNull(ids.get(name));
    }

    private Token newName(String what) {
        Token name = in.next();
        Token earlier = defined.get(name.name(what));
        if (earlier != null) {
            throw name.error("'" + name.text() + "' is already defined on line " + earlier.line() + "; rename one");
        }
        return name;
    }

    private void claim(Token token, int id, String name) {
        if (ids.putIfAbsent(name, id) != null) {
            throw token.error("'" + name + "' already has an id; remove one");
        }
        if (!usedIds.add(id)) {
            throw token.error("id " + id + " is already used; choose another");
        }
    }

    private void readId(Token word, String bucket) {
        Token id = in.next();
        int number = id.integer("a bucket id", Integer.MIN_VALUE, -1);
        if (in.deviceClass().isEmpty()) {
            claim(id, number, bucket);
        } else {
            in.passOver(word, "the id of a class", "classes need no buckets of their own");
        }
    }

    private void readAlgorithm() {
        Token name = in.next();
        if (!name.oneOf("algorithm", ALGORITHMS).equals("straw2")) {
            in.warn(name, "the legacy algorithm " + name.text() + " loads as straw2");
        }
    }

    private void readItem(Draft bucket) {
        Token item = in.next();
        if (!defined.containsKey(item.name("item name"))) {
            throw item.error("no device or bucket '" + item.text() + "' is defined above this line; "
                    + CrushNames.suggest(item.text(), defined.keySet()));
        }
        Draft child = buckets.get(item.text());
        Weight weight = child == null ? Weight.ONE : child.weight;
        if (in.accept("weight")) {
            weight = in.next().weight();
        }
        if (in.peek().is("pos")) {
            in.passOver(in.next(), "pos", "the order of items does not matter");
            in.next().natural("a position");
        }
        if (!BUCKET_WORDS.contains(in.peek().text())) {
            throw in.peek().unknown("word after item '" + item.text() + "':", AFTER_ITEM);
        }
        if (bucket.items.putIfAbsent(item.text(), weight) != null) {
            in.passOver(item, "this '" + item.text() + "'", "'" + bucket.name.text() + "' already lists it");
            return;
        }
        if (!listed.add(item.text())) {
            in.warn(item, "'" + item.text() + "' is in several buckets; a take that reaches it twice counts it once");
        }
        long total = bucket.weight.units() + weight.units();
        bucket.weight = item.build(() -> new Weight(total));
        bucket.height = Math.max(bucket.height, child == null ? 1 : child.height + 1);
    }
}
