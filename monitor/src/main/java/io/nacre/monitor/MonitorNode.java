package io.nacre.monitor;

import io.nacre.monitor.leader.Leader;
import io.nacre.monitor.leader.StatusReport;
import io.nacre.monitor.paxos.Paxos;
import io.nacre.monitor.paxos.PaxosLog;
import io.nacre.monitor.paxos.PaxosMessage;
import io.nacre.monitor.state.MonitorStateMachine;
import io.nacre.monitor.state.RecoveryRequest;
import io.nacre.monitor.state.StateEncoder;
import io.nacre.protocol.Protocol;
import io.nacre.protocol.audit.AuditReport;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.MapSurvey;
import io.nacre.protocol.monitor.NoLeaderReason;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.storage.Column;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Role;
import io.nacre.wire.Schema;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A monitor: checks who may say what, and joins Paxos, the leader's work and the subscribers. */
public final class MonitorNode implements Node {
    public static final Schema SCHEMA = Protocol.SCHEMA.plus(PaxosMessage.SCHEMA);
    public static final List<Column> COLUMNS = List.of(PaxosLog.META, PaxosLog.LOG);
    public static final int FORMAT_VERSION = 2;

    private static final Logger LOG = LoggerFactory.getLogger(MonitorNode.class);

    private final Clock clock;
    private final KeyValueStore store;
    private final MonitorInfo self;
    private final Subscribers subscribers;
    private final MonitorStateMachine stateMachine;
    private final Paxos paxos;
    private final Executor worker;
    private final ChangeLogger changeLogger;
    private final RandomGenerator random;
    private @Nullable Leader leader;

    /** Set while the map is being rebuilt from the OSDs. This monitor then takes no part in Paxos. */
    private @Nullable MapRecovery recovery;
    /** Whether it has known a leader since it started. If not, the whole cluster may be starting. */
    private boolean hasSeenLeader;

    /**
     * Whether its identity is durable. Until then it stays silent, so that no quorum admits an identity that a crash
     * could lose.
     */
    private boolean identified;

    /** On a store that was not bootstrapped, the monitor follows the map but has no vote until it is admitted. */
    public MonitorNode(Env env, KeyValueStore store, MonitorConfig config) {
        this(env, store, config, Runnable::run);
    }

    /** {@code worker} places large pools, a pure computation that is too long for a real monitor's own thread. */
    public MonitorNode(Env env, KeyValueStore store, MonitorConfig config, Executor worker) {
        this.worker = worker;
        this.clock = env.clock();
        this.store = store;
        this.self = MonitorStore.identify(store, config, env.random());
        store.sync(() -> identified = true);
        this.subscribers = new Subscribers(config.clusterId());
        this.stateMachine = new MonitorStateMachine(config.clusterId(), subscribers::publish);
        this.paxos = new Paxos(env, config.clusterId(), self, config.monitors(), new PaxosLog(store, stateMachine));
        this.changeLogger = new ChangeLogger(clock, stateMachine.map(), this::status);
        this.random = env.random();
        this.recovery = MonitorStore.recoveryRequest(store)
                .map(request -> new MapRecovery(self, stateMachine.map(), request, random))
                .orElse(null);
        announce();
    }

    /**
     * Writes the first map of a new cluster to the blank store of the founder {@code name}. Run it once for each founder,
     * with the same id and founders, and never again: a founder that lost its store must not get its identity back. It
     * waits for the sync, so a simulated disk must be opened with {@code Runnable::run} for this.
     */
    public static void bootstrap(KeyValueStore store, long clusterId, List<MonitorInfo> founders, String name) {
        MonitorStore.found(store, clusterId, founders, name);
    }

    /**
     * Makes a stopped monitor, whose store may be old or blank, the only one. At its next start it rebuilds the map from
     * the OSDs. Like {@link #bootstrap}, this waits for the sync.
     */
    public static void recover(
            KeyValueStore store, MonitorConfig config, RecoveryRequest request, RandomGenerator random) {
        MonitorStore.requestRecovery(store, config, request, random);
    }

    /** Throws if the store belongs to another monitor. It changes nothing, and accepts a blank store. */
    public static void requireOwner(KeyValueStore store, long clusterId, String name) {
        MonitorStore.requireOwner(store, clusterId, name);
    }

    /** The latest map that this monitor knows to be committed; epoch 0 on a blank store. */
    public ClusterMap map() {
        return stateMachine.map();
    }

    /** The ballot under which this monitor believes that it leads, or 0. */
    public long ballot() {
        return paxos.proposer().ballot();
    }

    /** The monitor that leads as far as this one knows, which may be itself. */
    public Optional<String> leaderName() {
        if (leader != null) {
            return Optional.of(self.name());
        }
        return paxos.heard().stream()
                .filter(other -> paxos.followsAnother() && other.store() == paxos.leaderStore())
                .map(MonitorInfo::name)
                .findFirst();
    }

    public boolean isMember() {
        return map().monitors().stream().anyMatch(member -> member.store() == self.store());
    }

    /** For display only, since a deposed leader may take 1.5 s to notice. Empty while another monitor leads. */
    public Optional<ClusterStatus> status() {
        if (recovery != null) {
            return Optional.of(StatusReport.ofRecovery(map().clusterId(), self, recovery.problems()));
        }
        if (leader != null) {
            return Optional.of(leader.status());
        }
        return leaderName().isPresent()
                ? Optional.empty()
                : Optional.of(new StatusReport(map(), paxos.heard(), paxos.excluded()).withoutQuorum());
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        boolean daemon = connection.role().allows(Role.DAEMON);
        if (message instanceof Subscription.Subscribe subscribe) {
            subscribers.add(connection, subscribe, map());
            if (recovery != null && subscribers.osds().contains(connection)) {
                connection.send(recovery.question());
            }
        } else if (message instanceof MapSurvey.Reply reply && daemon && subscribers.contains(connection)) {
            onSurveyed(reply);
        } else if (message instanceof PaxosMessage.Envelope envelope && daemon) {
            if (recovery != null) {
                paxos.answerRecovering(connection, envelope);
            } else if (identified) {
                paxos.onMessage(connection, envelope);
            }
            followTerm();
        } else if (message instanceof Subscription.Ask ask && subscribers.contains(connection)) {
            onAsk(connection, ask);
        } else if (message instanceof AuditReport.Batch reports && daemon && subscribers.contains(connection)) {
            if (leader != null) {
                leader.auditor().onReports(reports, bytes);
            }
        } else if (message instanceof FromOsd fromOsd
                && daemon
                && (subscribers.contains(connection) || fromOsd instanceof FromOsd.Impaired)) {
            if (leader != null) {
                leader.onOsd(connection, fromOsd);
            }
        } else {
            LOG.debug(
                    "closing {}: it may not send {}",
                    connection,
                    message.getClass().getSimpleName());
            subscribers.remove(connection);
            connection.close();
        }
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
        subscribers.remove(connection);
        if (leader != null
                && reason == CloseReason.PEER_GONE
                && connection.role().allows(Role.DAEMON)) {
            leader.onPeerGone(connection);
        }
    }

    @Override
    public int doWork() {
        if (recovery != null) {
            paxos.announceRecovery();
            recovery.result().ifPresent(this::finishRecovery);
        } else if (identified) {
            paxos.doWork();
        }
        followTerm();
        boolean busy = leader != null && leader.doWork();
        changeLogger.follow(map(), leader != null || paxos.hasLeader());
        // Last, so that the sync for a vote that was cast above starts in this cycle.
        int synced = store.poll();
        paxos.onSynced(synced);
        return synced + (busy ? 1 : 0);
    }

    private void onAsk(Connection connection, Subscription.Ask ask) {
        Consumer<Answer> reply = answer -> connection.send(new Subscription.Answered(ask.id(), answer));
        if (!connection.role().allows(ask.command().needs())) {
            reply.accept(new Answer.Refused(
                    Answer.Refusal.UNAUTHORISED, "this key may not change the cluster", "use the admin key"));
        } else if (leader != null && !leader.isHalted()) {
            leader.onAsk(ask, reply);
        } else if (ask.command() instanceof Command.GetStatus
                && noLeaderReason() != NoLeaderReason.LEADER_UNREACHABLE) {
            status().ifPresent(reply);
        }
    }

    private void onSurveyed(MapSurvey.Reply reply) {
        if (recovery != null) {
            MapSurvey.Ask before = recovery.question();
            recovery.onReply(reply);
            MapSurvey.Ask question = recovery.question();
            if (!question.equals(before)) {
                subscribers.osds().forEach(osd -> osd.send(question));
            }
        }
    }

    private void finishRecovery(ClusterMap rebuilt) {
        LOG.info("{} has rebuilt the map from the OSDs, and goes on alone from epoch {}", self.name(), rebuilt.epoch());
        paxos.restart(rebuilt.epoch(), StateEncoder.encode(stateMachine.state().rebuilt(rebuilt)));
        MonitorStore.endRecovery(store);
        recovery = null;
    }

    /** Why this monitor cannot serve a session, or null if it can. */
    private @Nullable NoLeaderReason noLeaderReason() {
        if (recovery != null) {
            return NoLeaderReason.RECOVERING;
        }
        if (leader != null) {
            return leader.isHalted() ? NoLeaderReason.WENT_BACK : null;
        }
        return paxos.hasLeader() ? NoLeaderReason.LEADER_UNREACHABLE : NoLeaderReason.NO_QUORUM;
    }

    private void announce() {
        subscribers.announce(ballot(), noLeaderReason(), paxos::addresses, map(), clock.nanoTime());
    }

    private void followTerm() {
        if (ballot() != (leader == null ? 0 : leader.ballot())) {
            leader = ballot() == 0
                    ? null
                    : new Leader(clock, random.nextLong(), paxos, stateMachine, worker, !hasSeenLeader);
            LOG.info("{} {} at epoch {}", self.name(), leader == null ? "no longer leads" : "leads", map().epoch());
        }
        hasSeenLeader |= leader != null || paxos.followsAnother();
        announce();
    }
}
