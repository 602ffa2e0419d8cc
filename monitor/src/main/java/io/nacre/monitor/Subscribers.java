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
 * The sessions that listen to this monitor. It tells them all whether it leads, and while it does, it sends them maps.
 * Without a quorum it still sends clients its last map, so that they can find the PGs that go on serving.
 */
final class Subscribers {
    private static final long ANNOUNCE_NS = TimeUnit.MILLISECONDS.toNanos(250);

    /** The position of the map that each session has, in the order in which the sessions arrived. */
    private final Map<Connection, MapPosition> positions = new LinkedHashMap<>();

    private final Set<Connection> routing = new LinkedHashSet<>();
    private Subscription.Announcement announced;
    private long announcedNs;

    Subscribers(long clusterId) {
        announced = new Subscription.Announcement(clusterId, 0, NoLeaderReason.NO_QUORUM, List.of());
    }

    void add(Connection connection, Subscription.Subscribe subscribe, ClusterMap map) {
        if (subscribe.clusterId() == announced.clusterId()) {
            positions.put(connection, subscribe.has());
            if (subscribe.routing()) {
                routing.add(connection);
            }
            inform(connection, map);
        } else {
            connection.send(
                    new Subscription.Announcement(announced.clusterId(), 0, NoLeaderReason.OTHER_CLUSTER, List.of()));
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
        if (announced.noLeaderReason() == null) {
            positions.replaceAll((connection, position) -> {
                connection.send(
                        position.equals(delta.base())
                                ? new Subscription.NextMap(delta)
                                : new Subscription.FullMap(map));
                return map.position();
            });
        }
    }

    /**
     * Tells every session at once if the lead has changed, and otherwise repeats the announcement as a sign of life.
     */
    void announce(
            long ballot,
            @Nullable NoLeaderReason noLeaderReason,
            Supplier<List<Address>> monitors,
            ClusterMap map,
            long nowNs) {
        if (ballot != announced.ballot()
                || noLeaderReason != announced.noLeaderReason()
                || nowNs - announcedNs >= ANNOUNCE_NS) {
            announced = new Subscription.Announcement(announced.clusterId(), ballot, noLeaderReason, monitors.get());
            announcedNs = nowNs;
            List.copyOf(positions.keySet()).forEach(connection -> inform(connection, map));
        }
    }

    private void inform(Connection connection, ClusterMap map) {
        MapPosition has = positions.getOrDefault(connection, MapPosition.NONE);
        // Only a leader may take a session to another branch.
        boolean sendsMap = announced.noLeaderReason() == null
                || (announced.noLeaderReason() == NoLeaderReason.NO_QUORUM
                        && routing.contains(connection)
                        && map.succeeds(has));
        if (sendsMap && !has.equals(map.position())) {
            connection.send(new Subscription.FullMap(map));
            positions.put(connection, map.position());
        }
        connection.send(announced);
    }
}
