package io.nacre.placement.internal;

import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Step;
import io.nacre.placement.Topology;
import io.nacre.placement.Weight;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** Makes one change to a topology, and carries changed weights up to the roots. */
public final class TopologyEditor {
    private static final String HOST = "host";

    private final Topology before;
    private final List<String> types;
    private final List<Device> devices;
    private final Map<Integer, Bucket> buckets = new TreeMap<>();
    private final Set<Integer> changed = new HashSet<>();

    public TopologyEditor(Topology before) {
        this.before = before;
        types = new ArrayList<>(before.types());
        devices = new ArrayList<>(before.devices());
        before.buckets().forEach(bucket -> buckets.put(bucket.id(), bucket));
    }

    public Topology putOsd(int id, String host, Weight weight, String deviceClass) {
        Device device = new Device(id, before.device(id).map(Device::name).orElse("osd." + id), deviceClass);
        devices.removeIf(other -> other.id() == id);
        devices.add(device);
        int hostId = before.bucket(host).map(Bucket::id).orElseGet(() -> addHost(host));
        if (current(hostId).type().equals(HOST) || holdsDevices(current(hostId))) {
            move(id, hostId, weight);
            return build();
        }
        throw new IllegalArgumentException(
                "'" + host + "' is a " + current(hostId).type() + ", not a host; choose another host name");
    }

    public Topology removeOsd(int id) {
        if (devices.removeIf(device -> device.id() == id)) {
            unlink(id);
        }
        return build();
    }

    public Topology reweight(int id, Weight weight) {
        if (id < 0 || before.parent(id).isEmpty()) {
            throw new IllegalArgumentException("osd." + id + " is in no host; add it first");
        }
        setWeight(id, weight);
        return build();
    }

    public Topology putBucket(String name, String type, String parent) {
        List<String> names = before.buckets().stream().map(Bucket::name).toList();
        Bucket above = before.bucket(parent)
                .orElseThrow(() -> new IllegalArgumentException(CrushNames.unknown("bucket", parent, names)));
        Bucket bucket = before.bucket(name).orElseGet(() -> create(name, type));
        if (!bucket.type().equals(type)) {
            throw new IllegalArgumentException("'" + name + "' is already a " + bucket.type() + "; use another name");
        }
        move(bucket.id(), above.id(), bucket.weight());
        return build();
    }

    private int addHost(String name) {
        if (!types.contains(HOST)) {
            types.add(1, HOST);
        }
        Bucket root = before.bucket(Topology.DEFAULT_ROOT)
                .or(() -> before.rules().stream()
                        .findFirst()
                        .flatMap(rule -> before.bucket(((Step.Take) rule.steps().get(0)).bucket())))
                .orElseThrow(() -> new IllegalArgumentException(
                        "the new host " + CrushNames.quote(name) + " has no place; add a root named 'default'"));
        int id = create(name, HOST).id();
        move(id, root.id(), Weight.ZERO);
        return id;
    }

    private Bucket create(String name, String type) {
        int id = -1;
        while (buckets.containsKey(id)) {
            id--;
        }
        Bucket bucket = new Bucket(id, name, type, List.of());
        buckets.put(id, bucket);
        return bucket;
    }

    private void move(int id, int parent, Weight weight) {
        if (!lists(current(parent), id)) {
            unlink(id);
            buckets.put(parent, with(current(parent), id, Weight.ZERO));
        }
        setWeight(id, weight);
    }

    private void unlink(int id) {
        for (int parent : parents(id)) {
            Bucket bucket = current(parent);
            List<Bucket.Item> rest =
                    bucket.items().stream().filter(item -> item.id() != id).toList();
            replace(new Bucket(parent, bucket.name(), bucket.type(), rest));
        }
    }

    private void setWeight(int id, Weight weight) {
        for (int parent : parents(id)) {
            if (!current(parent).items().contains(new Bucket.Item(id, weight))) {
                replace(with(current(parent), id, weight));
            }
        }
    }

    private void replace(Bucket bucket) {
        buckets.put(bucket.id(), bucket);
        changed.add(bucket.id());
    }

    /** Visits each bucket once, so it ends even in a cycle, which the new topology then refuses. */
    private void carryUp(int id, Set<Integer> visited) {
        if (id >= 0 || !visited.add(id)) {
            return;
        }
        for (Bucket.Item item : current(id).items()) {
            carryUp(item.id(), visited);
            if (changed.contains(item.id())) {
                replace(with(current(id), item.id(), current(item.id()).weight()));
            }
        }
    }

    private List<Integer> parents(int id) {
        return buckets.values().stream()
                .filter(bucket -> lists(bucket, id))
                .map(Bucket::id)
                .toList();
    }

    private Bucket current(int id) {
        return Objects.requireNonNull(buckets.get(id));
    }

    private Topology build() {
        Set<Integer> visited = new HashSet<>();
        List.copyOf(buckets.keySet()).forEach(id -> carryUp(id, visited));
        return new Topology(types, devices, List.copyOf(buckets.values()), before.rules());
    }

    private static boolean lists(Bucket bucket, int id) {
        return bucket.items().stream().anyMatch(item -> item.id() == id);
    }

    private static boolean holdsDevices(Bucket bucket) {
        return bucket.items().stream().anyMatch(item -> item.id() >= 0);
    }

    private static Bucket with(Bucket bucket, int id, Weight weight) {
        Map<Integer, Bucket.Item> items = new LinkedHashMap<>();
        bucket.items().forEach(item -> items.put(item.id(), item));
        items.put(id, new Bucket.Item(id, weight));
        return new Bucket(bucket.id(), bucket.name(), bucket.type(), List.copyOf(items.values()));
    }
}
