package io.nacre.monitor.paxos;

import io.nacre.monitor.paxos.PaxosMessage.Accept;
import io.nacre.monitor.paxos.PaxosMessage.Accepted;
import io.nacre.monitor.paxos.PaxosMessage.Beat;
import io.nacre.monitor.paxos.PaxosMessage.Chosen;
import io.nacre.monitor.paxos.PaxosMessage.Envelope;
import io.nacre.monitor.paxos.PaxosMessage.Fetch;
import io.nacre.monitor.paxos.PaxosMessage.Following;
import io.nacre.monitor.paxos.PaxosMessage.Hello;
import io.nacre.monitor.paxos.PaxosMessage.Here;
import io.nacre.monitor.paxos.PaxosMessage.Outbid;
import io.nacre.monitor.paxos.PaxosMessage.Poll;
import io.nacre.monitor.paxos.PaxosMessage.Prepare;
import io.nacre.monitor.paxos.PaxosMessage.Promise;
import io.nacre.monitor.paxos.PaxosMessage.Snapshot;
import io.nacre.monitor.paxos.PaxosMessage.Vote;
import io.nacre.monitor.paxos.PaxosMessage.Willing;
import io.nacre.protocol.SyncTimer;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One monitor's acceptor and learner, and the way in to its {@link Proposer}. A non-member only learns. */
public final class Paxos {
    /** For this long after hearing its leader, a monitor helps nobody else to start an election. */
    private static final long LEADER_TIMEOUT_NS = TimeUnit.MILLISECONDS.toNanos(800);

    private static final long HELLO_NS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final String STALLED =
            "cannot do its work: " + SyncTimer.CAUSE + "; check that disk; it votes again by itself";

    private final Clock clock;
    private final long clusterId;
    private final MonitorInfo self;

    private final PaxosLog log;
    private final MonitorConnections connections;
    private final Proposer proposer;
    private final SyncTimer syncs;
    private long leader;
    private long leaderExpiresNs;
    private long helloNs;
    private long fetchNs;

    public Paxos(Env env, long clusterId, MonitorInfo self, List<Address> seeds, PaxosLog log) {
        this.clock = env.clock();
        this.clusterId = clusterId;
        this.self = self;

        this.log = log;
        this.connections = new MonitorConnections(env, clusterId, self, seeds, log);
        this.proposer = new Proposer(env, self.store(), log, connections);
        this.syncs = new SyncTimer(clock.nanoTime());
        this.leaderExpiresNs = clock.nanoTime();
        this.helloNs = leaderExpiresNs;
        this.fetchNs = leaderExpiresNs;
    }

    public Proposer proposer() {
        return proposer;
    }

    /** Whether this monitor leads, or has just heard from a leader. */
    public boolean hasLeader() {
        return clock.nanoTime() - leaderExpiresNs < 0;
    }

    /** The store of the monitor that {@link #hasLeader} speaks of. */
    public long leaderStore() {
        return leader;
    }

    public boolean followsAnother() {
        return hasLeader() && leader != self.store();
    }

    /** The monitors that were heard in the last two seconds and are still connected, members or not, this one first. */
    public List<MonitorInfo> heard() {
        return connections.heard();
    }

    /**
     * Those of the {@link #heard} monitors that answer on a connection that this monitor opened. Only they can help to
     * make a quorum.
     */
    public List<MonitorInfo> reachable() {
        return connections.reachable();
    }

    /** The members, each at the address where it is heard now, if it is. */
    public List<MonitorInfo> membersAsHeard() {
        return log.members().stream().map(connections::asHeard).toList();
    }

    /** Where the members listen, as far as that can be trusted. */
    public List<Address> addresses() {
        return connections.memberAddresses();
    }

    /** The running monitors that take no part, this one included: by name, the reason with its remedy. */
    public Map<String, String> excluded() {
        Map<String, String> excluded = new TreeMap<>(connections.excluded());
        if (syncs.isStalled()) {
            excluded.put(self.name(), STALLED);
        }
        return excluded;
    }

    /** Notes how many syncs have just finished, so that a disk that hangs is noticed. */
    public void onSynced(int syncsFinished) {
        syncs.advance(clock.nanoTime(), syncsFinished == 0 && log.awaitsSync());
    }

    /** Tells the other monitors that this one is rebuilding the map, so that none of them leads meanwhile (rule 14). */
    public void announceRecovery() {
        if (clock.nanoTime() - helloNs >= 0) {
            helloNs = clock.nanoTime() + HELLO_NS;
            connections.greet(false, new PaxosMessage.Recovering());
        }
    }

    /**
     * Tells a monitor that greets this one of the recovery. It may be at an address that {@link #announceRecovery} does
     * not reach.
     */
    public void answerRecovering(Connection connection, Envelope envelope) {
        if (envelope.body() instanceof Hello) {
            connections.reply(connection, new PaxosMessage.Recovering());
        }
    }

    /** Goes on from a state that was rebuilt outside Paxos. */
    public void restart(int slot, byte[] state) {
        log.install(new Snapshot(slot, state));
    }

    public void onMessage(Connection connection, Envelope envelope) {
        if (envelope.clusterId() != clusterId
                || envelope.from().store() == self.store()
                || connections.isClone(envelope.from())) {
            connection.close();
            return;
        }
        if (envelope.body() instanceof PaxosMessage.Stalled) {
            connections.exclude(envelope.from(), STALLED);
            return;
        }
        if (syncs.isStalled()) {
            return;
        }
        int order =
                Long.compare(envelope.position().generation(), log.position().generation());
        if (envelope.body() instanceof PaxosMessage.Recovering) {
            proposer.defer();
            return;
        }
        if (order == 0 && log.hasForkedFrom(envelope.position())) {
            connections.exclude(
                    envelope.from(),
                    "holds another history of the map, and is ignored; start it on a blank directory and run `osdctl mon add "
                            + envelope.from().name() + "`");
            return;
        }
        connections.hear(envelope.from(), connection);
        if (order == 0) {
            handle(connection, envelope);
        } else {
            handleOtherGeneration(connection, envelope.body(), order > 0);
        }
        if ((order > 0
                        ? !envelope.position().equals(log.position())
                        : order == 0 && envelope.committed() > log.committed())
                && clock.nanoTime() - fetchNs >= 0) {
            fetchNs = clock.nanoTime() + HELLO_NS;
            connections.reply(connection, new Fetch());
        }
        drainLoopback();
    }

    /** No vote crosses a recovery (rule 14). The older side takes the newer one's state, and waits to be admitted. */
    private void handleOtherGeneration(Connection connection, PaxosMessage body, boolean newer) {
        if (newer) {
            proposer.defer();
        }
        if (body instanceof Hello) {
            connections.reply(connection, new Here());
        } else if (body instanceof Fetch && !newer) {
            connections.reply(connection, log.snapshot());
        } else if (body instanceof Snapshot snapshot && newer) {
            log.install(snapshot);
        }
    }

    /** Runs the timers, and delivers what this monitor has sent to itself. */
    public void doWork() {
        if (clock.nanoTime() - helloNs >= 0) {
            helloNs = clock.nanoTime() + HELLO_NS;
            connections.greet(proposer.rank() >= 0, syncs.isStalled() ? new PaxosMessage.Stalled() : new Hello());
        }
        if (syncs.isStalled()) {
            proposer.defer(); // Its own vote may be the one that its quorum needs.
        }
        proposer.tick();
        drainLoopback();
    }

    private void drainLoopback() {
        for (Envelope envelope; (envelope = connections.pollLoopback()) != null; ) {
            handle(null, envelope);
        }
    }

    private void handle(@Nullable Connection connection, Envelope envelope) {
        PaxosMessage body = envelope.body();
        if (body instanceof Hello) {
            connections.reply(connection, new Here());
        } else if (body instanceof Fetch) {
            connections.reply(connection, log.after(envelope.committed()));
        } else if (body instanceof Chosen || body instanceof Snapshot) {
            fetchNs = clock.nanoTime();
            learn(body);
        } else if (proposer.rank() >= 0 && !(body instanceof Here)) {
            // Only members vote, so a blank monitor has no say until a quorum admits it (rule 5).
            vote(connection, envelope);
        }
    }

    private void vote(@Nullable Connection connection, Envelope envelope) {
        long from = envelope.from().store();
        PaxosMessage body = envelope.body();
        if (body instanceof Poll) {
            if ((!hasLeader() || from == leader) && isMemberOrAhead(envelope)) {
                // This goes over a connection that this monitor opens, and not as a reply. Otherwise a monitor that
                // nobody can connect to could be elected, and would serve nobody.
                connections.send(envelope.from(), new Willing(log.promised()));
            }
        } else if (body instanceof Prepare prepare) {
            onPrepare(connection, from, prepare.ballot());
        } else if (body instanceof Accept accept) {
            Vote vote = accept.vote();
            if (follow(connection, envelope, vote.ballot()) && vote.slot() == log.committed() + 1) {
                log.accept(vote);
                log.whenDurable(() -> connections.reply(connection, new Accepted(vote.ballot(), vote.slot())));
            }
        } else if (body instanceof Beat beat) {
            if (follow(connection, envelope, beat.ballot())) {
                connections.reply(connection, new Following(beat.ballot(), beat.beatNumber()));
            }
        } else {
            proposer.onReply(from, body);
        }
    }

    private void onPrepare(@Nullable Connection connection, long from, long ballot) {
        // A ballot is promised once only, so it has one winner even if its proposer restarts.
        if (ballot <= log.promised()) {
            connections.reply(connection, new Outbid(log.promised()));
            return;
        }
        log.promise(ballot);
        var promise = new Promise(ballot, log.committed(), log.accepted());
        log.whenDurable(() -> connections.reply(connection, promise));
        if (from != self.store()) {
            proposer.defer();
        }
    }

    /** Takes the sender as the leader, unless a higher ballot is promised. */
    private boolean follow(@Nullable Connection connection, Envelope envelope, long ballot) {
        if (ballot < log.promised()) {
            connections.reply(connection, new Outbid(log.promised()));
            return false;
        }
        log.promise(ballot);
        leader = envelope.from().store();
        leaderExpiresNs = clock.nanoTime() + LEADER_TIMEOUT_NS;
        if (leader != self.store()) {
            // A leader commits only what it has proposed. So if it has committed the slot of a vote under its ballot,
            // that vote's value was chosen.
            Vote vote = log.accepted();
            if (vote != null && vote.ballot() == ballot && vote.slot() <= envelope.committed()) {
                log.commit(vote.value());
            }
            proposer.defer();
        }
        return true;
    }

    private void learn(PaxosMessage answer) {
        int committed = log.committed();
        List<MonitorInfo> members = log.members();
        log.learn(answer);
        if (log.committed() > committed) {
            proposer.onLearned(!members.equals(log.members()));
        }
    }

    /** A removed monitor that does not know it yet must not start elections. */
    private boolean isMemberOrAhead(Envelope envelope) {
        return envelope.committed() > log.committed()
                || log.members().stream()
                        .anyMatch(member -> member.store() == envelope.from().store());
    }
}
