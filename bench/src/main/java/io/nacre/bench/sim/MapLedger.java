package io.nacre.bench.sim;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.sim.Trace;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Every map that any process was given. Checks that an epoch has one. */
final class MapLedger {
    private final NavigableMap<Integer, ClusterMap> maps = new TreeMap<>();

    /** Returns whether the message brought the latest map so far. */
    boolean observe(Delivery delivery) {
        ClusterMap map = null;
        if (delivery.message() instanceof Subscription.FullMap full) {
            map = full.map();
        } else if (delivery.message() instanceof Subscription.NextMap next) {
            ClusterMap before = maps.get(next.delta().epoch() - 1);
            map = before == null ? null : next.delta().applyTo(before);
        }
        return map != null && record(delivery.from(), map);
    }

    boolean record(String source, ClusterMap map) {
        if (map.epoch() == 0) {
            return false;
        }
        ClusterMap known = maps.putIfAbsent(map.epoch(), map);
        if (known != null && !parts(known).equals(parts(map))) {
            throw new Violation(
                    "one map per epoch",
                    "%s has %s, but epoch %d was %s"
                            .formatted(source, Trace.describe(map), map.epoch(), Trace.describe(known)));
        }
        return known == null && map.epoch() == epoch();
    }

    int epoch() {
        return maps.isEmpty() ? 0 : maps.lastKey();
    }

    ClusterMap latest() {
        return maps.lastEntry().getValue();
    }

    private static List<Object> parts(ClusterMap map) {
        return List.of(
                map.clusterId(),
                map.monitors(),
                map.osds(),
                map.pools(),
                ByteBuffer.wrap(map.topology()),
                map.config());
    }
}
