package io.nacre.protocol.monitor;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapPosition;
import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the leading monitor, follows its maps and carries commands to it. It runs on its owner's thread.
 *
 * <p>While it has no leader, or the leader is silent, it listens to all monitors at once, and a monitor that comes to
 * lead says so unasked. A silent leader is kept until another one speaks, so a slow machine loses no session.
 */
public final class MonitorSession {
    public static final int MAX_PENDING = 1024;
    private static final long SILENCE_NS = TimeUnit.MILLISECONDS.toNanos(750);
    /** Longer than an election, so that a status seldom reports one as a lost quorum. */
    private static final long LEADERLESS_STATUS_NS = TimeUnit.SECONDS.toNanos(2);

    private static final class Pending {
        final Command command;
        final Consumer<Answer> onAnswer;
        int seenEpoch;
        long triedNs;
        boolean triedLeaderless;

        Pending(Command command, Consumer<Answer> onAnswer, long nowNs) {
            this.command = command;
            this.onAnswer = onAnswer;
            this.triedNs = nowNs;
        }
    }

    private final Env env;
    private final long clusterId;
    private final List<Address> seeds;
    private final boolean routing;
    private final Consumer<ClusterMap> onMap;
    private final List<MonitorLink> links = new ArrayList<>();
    private final Map<Long, Pending> pending = new LinkedHashMap<>();
    private @Nullable MonitorLink leader;
    private long leaderBallot;
    private @Nullable ClusterMap map;
    private int generation;

    /**
     * {@code onMap} gets maps of rising epochs, but may miss some. The epoch falls only if monitors that have gone back
     * in time send a map of another branch. A map is never followed by one of its ancestors.
     */
    public MonitorSession(Env env, long clusterId, List<Address> seeds, Consumer<ClusterMap> onMap) {
        this(env, clusterId, seeds, false, onMap);
    }

    /** A session that takes any monitor's map while there is no quorum. An old map can misroute, but OSDs refuse that. */
    public static MonitorSession forRouting(Env env, long clusterId, List<Address> seeds, Consumer<ClusterMap> onMap) {
        return new MonitorSession(env, clusterId, seeds, true, onMap);
    }

    private MonitorSession(Env env, long clusterId, List<Address> seeds, boolean routing, Consumer<ClusterMap> onMap) {
        this.routing = routing;
        this.env = env;
        this.clusterId = clusterId;
        this.seeds = List.copyOf(seeds);
        this.onMap = onMap;
        seeds.forEach(this::learn);
    }

    public @Nullable ClusterMap map() {
        return map;
    }

    /** Rises with each new session with a leader, which may know nothing of what was sent before. */
    public int generation() {
        return generation;
    }

    /** Why there is no leader, or null if there is one. */
    public @Nullable NoLeaderReason noLeaderReason() {
        if (leader != null && !isSilent(leader)) {
            return null;
        }
        return links.stream()
                .map(link -> link.noLeaderReason)
                .max(Comparator.naturalOrder())
                .orElse(NoLeaderReason.UNREACHABLE);
    }

    /** Sends to the leader; without one, drops the message and returns false. */
    public boolean send(Message message) {
        if (leader != null) {
            leader.send(message);
        }
        return leader != null;
    }

    /**
     * Repeats a command to each new leader until it is answered or cancelled; it applies at most once. When a change is
     * answered, {@link #map} already shows it. The caller keeps the time-out.
     *
     * @return the id to cancel it by
     * @throws IllegalStateException if {@link #MAX_PENDING} commands are waiting
     */
    public long ask(Command command, Consumer<Answer> onAnswer) {
        if (pending.size() >= MAX_PENDING) {
            throw new IllegalStateException(MAX_PENDING + " commands wait for the monitors; let some finish first");
        }
        long id = env.random().nextLong();
        var asked = new Pending(command, onAnswer, now());
        pending.put(id, asked);
        transmit(id, asked);
        return id;
    }

    /** Stops waiting for an answer. Returns whether the command was ever sent, and so may still apply. */
    public boolean cancel(long id) {
        Pending asked = pending.remove(id);
        return asked != null && asked.seenEpoch != 0;
    }

    /** Returns whether the connection is the session's. */
    public boolean onMessage(Connection connection, Message message) {
        MonitorLink link = linkOf(connection);
        if (link == null) {
            return false;
        }
        link.heardNs = now();
        if (message instanceof Subscription.Announcement announced) {
            onAnnouncement(link, announced);
        } else if (message instanceof Subscription.FullMap full) {
            if (full.map().clusterId() == clusterId
                    && (map == null || !map.succeeds(full.map().position()))) {
                advance(full.map());
            }
        } else if (message instanceof Subscription.NextMap next) {
            if (map != null && next.delta().base().equals(map.position())) {
                advance(next.delta().applyTo(map));
            } else if (map == null || !map.succeeds(next.delta().position())) {
                drop(link, NoLeaderReason.UNREACHABLE);
            }
        } else if (message instanceof Subscription.Answered answered) {
            Pending asked = pending.remove(answered.id());
            if (asked != null) {
                asked.onAnswer.accept(answered.answer());
            }
        }
        return true;
    }

    /** Returns whether the connection was the session's. */
    public boolean onClosed(Connection connection, CloseReason reason) {
        MonitorLink link = linkOf(connection);
        if (link == null) {
            return false;
        }
        link.connection = null;
        drop(
                link,
                switch (reason) {
                    case UNAUTHORISED -> NoLeaderReason.UNAUTHORISED;
                    case INCOMPATIBLE -> NoLeaderReason.INCOMPATIBLE;
                    default -> NoLeaderReason.UNREACHABLE;
                });
        return true;
    }

    /** Runs the timers, and returns 0: there is never more to do at once. */
    public int doWork() {
        if (leader != null && !isSilent(leader)) {
            return 0;
        }
        var subscribe = new Subscription.Subscribe(clusterId, map == null ? MapPosition.NONE : map.position(), routing);
        for (MonitorLink link : links) {
            if (!link.equals(leader)) {
                link.probe(env.network(), subscribe, now());
            }
        }
        pending.forEach(this::askAnyoneForStatus);
        return 0;
    }

    /** A monitor that has gone back or is being recovered is asked at once, since no election will change its answer. */
    private void askAnyoneForStatus(long id, Pending asked) {
        NoLeaderReason reason = noLeaderReason();
        boolean lasting = reason == NoLeaderReason.WENT_BACK || reason == NoLeaderReason.RECOVERING;
        boolean due = now() - asked.triedNs > LEADERLESS_STATUS_NS || (lasting && !asked.triedLeaderless);
        if (asked.command instanceof Command.GetStatus && due && (lasting || reason == NoLeaderReason.NO_QUORUM)) {
            for (MonitorLink link : links) {
                if (link.noLeaderReason == reason && !isSilent(link)) {
                    link.send(new Subscription.Ask(id, epoch(), asked.command));
                    asked.triedNs = now();
                    asked.triedLeaderless = true;
                    return;
                }
            }
        }
    }

    private void onAnnouncement(MonitorLink link, Subscription.Announcement announced) {
        if (announced.clusterId() != clusterId) {
            drop(link, NoLeaderReason.OTHER_CLUSTER);
            return;
        }
        NoLeaderReason reason = announced.noLeaderReason();
        if (reason != null) {
            link.noLeaderReason = reason;
            if (link.equals(leader)) {
                leader = null;
            }
            announced.monitors().forEach(this::learn);
        } else if (leader == null || link.equals(leader) || announced.ballot() > leaderBallot) {
            follow(link, announced);
        }
    }

    private void follow(MonitorLink link, Subscription.Announcement announced) {
        boolean fresh = !link.equals(leader) || announced.ballot() != leaderBallot;
        leader = link;
        leaderBallot = announced.ballot();
        link.noLeaderReason = NoLeaderReason.UNREACHABLE;
        for (MonitorLink other : links) {
            if (!other.equals(link) && other.connection != null) {
                other.close(NoLeaderReason.UNREACHABLE, now());
            }
        }
        announced.monitors().forEach(this::learn);
        links.removeIf(other -> !other.equals(link)
                && !seeds.contains(other.address)
                && !announced.monitors().contains(other.address));
        if (fresh) {
            generation++;
            pending.forEach(this::transmit);
        }
    }

    private void transmit(long id, Pending asked) {
        if (leader != null) {
            asked.seenEpoch = asked.seenEpoch == 0 ? epoch() : asked.seenEpoch;
            leader.send(new Subscription.Ask(id, asked.seenEpoch, asked.command));
        }
    }

    private void advance(ClusterMap next) {
        map = next;
        onMap.accept(next);
    }

    private void drop(MonitorLink link, NoLeaderReason why) {
        link.close(why, now());
        if (link.equals(leader)) {
            leader = null;
        }
    }

    private void learn(Address address) {
        if (links.stream().noneMatch(link -> link.address.equals(address))) {
            links.add(new MonitorLink(address, now()));
        }
    }

    private @Nullable MonitorLink linkOf(Connection connection) {
        for (MonitorLink link : links) {
            if (connection.equals(link.connection)) {
                return link;
            }
        }
        return null;
    }

    private boolean isSilent(MonitorLink link) {
        return now() - link.heardNs > SILENCE_NS;
    }

    private int epoch() {
        return map == null ? 0 : map.epoch();
    }

    private long now() {
        return env.clock().nanoTime();
    }
}
