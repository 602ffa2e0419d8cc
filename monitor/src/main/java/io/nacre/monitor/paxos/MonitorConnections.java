package io.nacre.monitor.paxos;

import io.nacre.monitor.paxos.PaxosMessage.Envelope;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.wire.Address;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The connections to the other monitors, and who was heard lately. Messages to this monitor itself loop back. */
final class MonitorConnections {
    private static final long RECONNECT_NS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long FORGET_NS = TimeUnit.SECONDS.toNanos(2);
    private static final int MAX_HEARD = 64;

    private record Link(Connection connection, long openedNs) {}

    /** @param answeredOn the last of this monitor's own links on which the other spoke */
    private record Heard(
            Connection connection, long atNs, @Nullable Connection answeredOn) {}

    private record Exclusion(String reason, long atNs) {}

    private final Env env;
    private final long clusterId;
    private final MonitorInfo self;
    private final List<Address> seeds;
    private final PaxosLog log;
    private final Map<Address, Link> links = new LinkedHashMap<>();
    private final Map<MonitorInfo, Heard> lastHeard = new LinkedHashMap<>();
    private final Map<String, Exclusion> exclusions = new TreeMap<>();
    private final Deque<Envelope> loopback = new ArrayDeque<>();

    MonitorConnections(Env env, long clusterId, MonitorInfo self, List<Address> seeds, PaxosLog log) {
        this.seeds = seeds;
        this.env = env;
        this.clusterId = clusterId;
        this.self = self;
        this.log = log;
    }

    /** To every member, this one included. */
    void broadcast(PaxosMessage message) {
        log.members().forEach(member -> send(member, message));
    }

    void send(MonitorInfo member, PaxosMessage message) {
        if (member.store() == self.store()) {
            loopback.add(wrap(message));
        } else {
            addressOf(member).ifPresent(address -> send(address, message));
        }
    }

    /** A null connection is the loopback. */
    void reply(@Nullable Connection connection, PaxosMessage message) {
        if (connection == null) {
            loopback.add(wrap(message));
        } else {
            connection.send(wrap(message));
        }
    }

    @Nullable
    Envelope pollLoopback() {
        return loopback.poll();
    }

    /**
     * Greets the members and the monitors that wait to be admitted, and closes the connections to all others. It greets
     * the seeds too while this monitor is not a member, or does not hear a member, which may have moved.
     */
    void greet(boolean isMember, PaxosMessage greeting) {
        boolean hearsAll = isMember && log.members().stream().allMatch(member -> heard().contains(asHeard(member)));
        Set<Address> targets = new LinkedHashSet<>(hearsAll ? List.of() : seeds);
        targets.addAll(memberAddresses());
        if (isMember) {
            heard().forEach(other -> targets.add(other.address()));
        }
        targets.remove(self.address());
        targets.forEach(address -> send(address, greeting));
        links.forEach((address, link) -> {
            if (!targets.contains(address)) {
                link.connection.close();
            }
        });
        links.keySet().retainAll(targets);
        lastHeard.values().removeIf(heard -> env.clock().nanoTime() - heard.atNs > FORGET_NS);
        exclusions.values().removeIf(each -> env.clock().nanoTime() - each.atNs > FORGET_NS);
    }

    /** The monitor at the address where its store is heard, or as given if it is not heard. */
    MonitorInfo asHeard(MonitorInfo monitor) {
        if (monitor.store() == self.store()) {
            return self;
        }
        for (MonitorInfo other : lastHeard.keySet()) {
            if (other.store() == monitor.store()) {
                return other;
            }
        }
        return monitor;
    }

    List<Address> memberAddresses() {
        return log.members().stream()
                .flatMap(member -> addressOf(member).stream())
                .toList();
    }

    /** Whether the same store is heard at another address. Both could otherwise vote, each in its own quorum. */
    boolean isClone(MonitorInfo from) {
        return !asHeard(from).equals(from);
    }

    void exclude(MonitorInfo from, String reason) {
        if (exclusions.size() < MAX_HEARD || exclusions.containsKey(from.name())) {
            exclusions.put(from.name(), new Exclusion(reason, env.clock().nanoTime()));
        }
    }

    Map<String, String> excluded() {
        Map<String, String> reasons = new TreeMap<>();
        exclusions.forEach((name, exclusion) -> reasons.put(name, exclusion.reason));
        return reasons;
    }

    /**
     * Where to reach a member. If this monitor has itself moved, it does not try addresses that it knows only from the
     * map, since the cluster that it was copied from may still run there.
     */
    private Optional<Address> addressOf(MonitorInfo member) {
        MonitorInfo known = asHeard(member);
        boolean moved = log.members().stream().anyMatch(each -> each.store() == self.store() && !each.equals(self));
        return !moved || known.equals(self) || lastHeard.containsKey(known) || seeds.contains(known.address())
                ? Optional.of(known.address())
                : Optional.empty();
    }

    void hear(MonitorInfo from, Connection connection) {
        // One process at a time listens on an address, so an earlier identity there is gone.
        lastHeard.keySet().removeIf(other -> other.address().equals(from.address()) && !other.equals(from));
        if (lastHeard.size() < MAX_HEARD || lastHeard.containsKey(from)) {
            Link own = links.get(from.address());
            Heard before = lastHeard.get(from);
            Connection answeredOn = own != null && own.connection.equals(connection)
                    ? connection
                    : before == null ? null : before.answeredOn;
            lastHeard.put(from, new Heard(connection, env.clock().nanoTime(), answeredOn));
        }
    }

    List<MonitorInfo> heard() {
        lastHeard.values().removeIf(heard -> !heard.connection.isOpen());
        return Stream.concat(Stream.of(self), lastHeard.keySet().stream())
                .distinct()
                .toList();
    }

    List<MonitorInfo> reachable() {
        return heard().stream()
                .filter(other -> other.equals(self) || answers(lastHeard.get(other)))
                .toList();
    }

    private static boolean answers(@Nullable Heard heard) {
        return heard != null && heard.answeredOn != null && heard.answeredOn.isOpen();
    }

    private void send(Address address, PaxosMessage message) {
        long nowNs = env.clock().nanoTime();
        Link link = links.get(address);
        if (link == null || (!link.connection.isOpen() && nowNs - link.openedNs > RECONNECT_NS)) {
            link = new Link(env.network().connect(address), nowNs);
            links.put(address, link);
        }
        link.connection.send(wrap(message));
    }

    private Envelope wrap(PaxosMessage message) {
        return new Envelope(clusterId, self, log.position(), message);
    }
}
