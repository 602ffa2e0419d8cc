package io.nacre.monitor;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.monitor.NoLeaderReason;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.wire.Address;
import io.nacre.wire.Connection;
import io.nacre.wire.Role;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The sessions that listen to this monitor. All hear its standing, and while it leads they get maps. Without a quorum
 * clients still get its last one, so that they find the PGs that go on serving.
 */
final class Subscribers {
    private static final long STANDING_NS = TimeUnit.MILLISECONDS.toNanos(250);

    /** The map that each has, in order of arrival. */
    private final Map<Connection, MapPosition> positions = new LinkedHashMap<>();

    private final Set<Connection> routing = new LinkedHashSet<>();
    private Subscription.Standing standing;
    private long announcedNs;

    Subscribers(long clusterId) {
        standing = new Subscription.Standing(clusterId, 0, NoLeaderReason.NO_QUORUM, List.of());
    }

    void add(Connection connection, Subscription.Subscribe subscribe, ClusterMap map) {
        if (subscribe.clusterId() == standing.clusterId()) {
            positions.put(connection, subscribe.has());
            if (subscribe.routing()) {
                routing.add(connection);
            }
            inform(connection, map);
        } else {
            connection.send(
                    new Subscription.Standing(standing.clusterId(), 0, NoLeaderReason.OTHER_CLUSTER, List.of()));
        }
    }

    void remove(Connection connection) {
        positions.remove(connection);
        routing.remove(connection);
    }

    boolean contains(Connection connection) {
        return positions.containsKey(connection);
    }

    List<Connection> osds() {
        return positions.keySet().stream()
                .filter(connection -> !routing.contains(connection) && connection.role() == Role.DAEMON)
                .toList();
    }

    void publish(ClusterMap map, MapDelta delta) {
        if (standing.obstacle() == null) {
            positions.replaceAll((connection, position) -> {
                connection.send(
                        position.equals(delta.base())
                                ? new Subscription.NextMap(delta)
                                : new Subscription.FullMap(map));
                return map.position();
            });
        }
    }

    /** Tells everyone of a new standing at once, and repeats an old one as a sign of life. */
    void announce(
            long ballot,
            @Nullable NoLeaderReason obstacle,
            Supplier<List<Address>> monitors,
            ClusterMap map,
            long nowNs) {
        if (ballot != standing.ballot() || obstacle != standing.obstacle() || nowNs - announcedNs >= STANDING_NS) {
            standing = new Subscription.Standing(standing.clusterId(), ballot, obstacle, monitors.get());
            announcedNs = nowNs;
            List.copyOf(positions.keySet()).forEach(connection -> inform(connection, map));
        }
    }

    private void inform(Connection connection, ClusterMap map) {
        MapPosition has = positions.getOrDefault(connection, MapPosition.NONE);
        // Only a leader may take a session to another branch.
        boolean speaks = standing.obstacle() == null
                || (standing.obstacle() == NoLeaderReason.NO_QUORUM
                        && routing.contains(connection)
                        && map.succeeds(has));
        if (speaks && !has.equals(map.position())) {
            connection.send(new Subscription.FullMap(map));
            positions.put(connection, map.position());
        }
        connection.send(standing);
    }
}
