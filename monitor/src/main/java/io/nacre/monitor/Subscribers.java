package io.nacre.monitor;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.wire.Connection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * The sessions that listen to this monitor. All hear its standing, and while it leads they get maps. Without a quorum
 * clients still get its last one, so that they find the PGs that go on serving.
 */
final class Subscribers {
    private static final long STANDING_NS = TimeUnit.MILLISECONDS.toNanos(250);

    /** The epoch that each has, in order of arrival. */
    private final Map<Connection, Integer> epochs = new LinkedHashMap<>();

    private final Set<Connection> routing = new LinkedHashSet<>();

    private Subscription.Standing standing;
    private long announcedNs;

    Subscribers(long clusterId) {
        standing = new Subscription.Standing(clusterId, 0, false, List.of());
    }

    void add(Connection connection, Subscription.Subscribe subscribe, ClusterMap map) {
        if (subscribe.clusterId() == standing.clusterId()) {
            epochs.put(connection, subscribe.epoch());
            if (subscribe.routing()) {
                routing.add(connection);
            }
            inform(connection, map);
        } else {
            connection.send(new Subscription.Standing(standing.clusterId(), 0, false, List.of()));
        }
    }

    void remove(Connection connection) {
        epochs.remove(connection);
        routing.remove(connection);
    }

    boolean contains(Connection connection) {
        return epochs.containsKey(connection);
    }

    void publish(ClusterMap map, MapDelta delta) {
        if (standing.ballot() == 0) {
            return;
        }
        epochs.replaceAll((connection, epoch) -> {
            if (epoch < map.epoch()) {
                connection.send(
                        epoch == map.epoch() - 1 ? new Subscription.NextMap(delta) : new Subscription.FullMap(map));
            }
            return Math.max(epoch, map.epoch());
        });
    }

    /** Tells everyone of a new standing at once, and repeats an old one as a sign of life. */
    void announce(long ballot, boolean quorum, ClusterMap map, long nowNs) {
        if (ballot != standing.ballot()
                || quorum != standing.quorum()
                || standing.monitors().size() != map.monitors().size()
                || nowNs - announcedNs >= STANDING_NS) {
            standing = new Subscription.Standing(
                    standing.clusterId(),
                    ballot,
                    quorum,
                    map.monitors().stream().map(MonitorInfo::address).toList());
            announcedNs = nowNs;
            List.copyOf(epochs.keySet()).forEach(connection -> inform(connection, map));
        }
    }

    private void inform(Connection connection, ClusterMap map) {
        boolean speaks = standing.ballot() != 0 || (!standing.quorum() && routing.contains(connection));
        if (speaks && epochs.getOrDefault(connection, 0) < map.epoch()) {
            connection.send(new Subscription.FullMap(map));
            epochs.put(connection, map.epoch());
        }
        connection.send(standing);
    }
}
