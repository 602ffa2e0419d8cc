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
    private static final long LOYAL_NS = TimeUnit.MILLISECONDS.toNanos(800);

    private static final long HELLO_NS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final String STALLED =
            "cannot do its work: " + SyncTimer.CAUSE + "; check that disk; it votes again by itself";

    private final Clock clock;
    private final long clusterId;
    private final MonitorInfo self;

    private final PaxosLog log;
    private final MonitorConnections peers;
    private final Proposer proposer;
    private final SyncTimer syncs;
    private long leader;
    private long loyalUntilNs;
    private long helloNs;
    private long fetchNs;

    public Paxos(Env env, long clusterId, MonitorInfo self, List<Address> seeds, PaxosLog log) {
        this.clock = env.clock();
        this.clusterId = clusterId;
        this.self = self;

        this.log = log;
        this.peers = new MonitorConnections(env, clusterId, self, seeds, log);
        this.proposer = new Proposer(env, self.store(), log, peers);
        this.syncs = new SyncTimer(clock.nanoTime());
        this.loyalUntilNs = clock.nanoTime();
        this.helloNs = loyalUntilNs;
        this.fetchNs = loyalUntilNs;
    }

    public Proposer proposer() {
        return proposer;
    }

    /** Whether this monitor leads, or has just heard from a leader. */
    public boolean hasLeader() {
        return clock.nanoTime() - loyalUntilNs < 0;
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
        return peers.heard();
    }

    /** Those of them that answer on a connection that this monitor opened. No other could help to make a quorum. */
    public List<MonitorInfo> reachable() {
        return peers.reachable();
    }

    /** The members, each at the address where it is heard now, if it is. */
    public List<MonitorInfo> membersAsHeard() {
        return log.members().stream().map(peers::asHeard).toList();
    }

    /** Where the members listen, as far as that can be trusted. */
    public List<Address> addresses() {
        return peers.memberAddresses();
    }

    /** The running monitors that take no part, this one included: by name, the reason with its remedy. */
    public Map<String, String> excluded() {
        Map<String, String> excluded = new TreeMap<>(peers.excluded());
        if (syncs.isStalled()) {
            excluded.put(self.name(), STALLED);
        }
        return excluded;
    }

    /** Takes how many syncs have just finished. */
    public void onSynced(int syncsFinished) {
        syncs.advance(clock.nanoTime(), syncsFinished == 0 && log.awaitsSync());
    }

    /** Keeps the other monitors from leading, while this one takes no part in Paxos. */
    public void announceRecovery() {
        if (clock.nanoTime() - helloNs >= 0) {
            helloNs = clock.nanoTime() + HELLO_NS;
            peers.greet(false, new PaxosMessage.Recovering());
        }
    }

    /** The same for a monitor that greets this one from an address that it does not know. */
    public void answerRecovering(Connection connection, Envelope envelope) {
        if (envelope.body() instanceof Hello) {
            peers.reply(connection, new PaxosMessage.Recovering());
        }
    }

    /** Goes on from a state that was rebuilt outside Paxos. */
    public void restart(int slot, byte[] state) {
        log.install(new Snapshot(slot, state));
    }

    public void onMessage(Connection connection, Envelope envelope) {
        if (envelope.clusterId() != clusterId
                || envelope.from().store() == self.store()
                || peers.isClone(envelope.from())) {
            connection.close();
            return;
        }
        if (envelope.body() instanceof PaxosMessage.Stalled) {
            peers.exclude(envelope.from(), STALLED);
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
            peers.exclude(
                    envelope.from(),
                    "holds another history of the map, and is ignored; start it on a blank directory and run `osdctl mon add "
                            + envelope.from().name() + "`");
            return;
        }
        peers.hear(envelope.from(), connection);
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
            peers.reply(connection, new Fetch());
        }
        drainLoopback();
    }

    /** No vote crosses a recovery (rule 14). The older side takes the newer one's state, and waits to be admitted. */
    private void handleOtherGeneration(Connection connection, PaxosMessage body, boolean newer) {
        if (newer) {
            proposer.defer();
        }
        if (body instanceof Hello) {
            peers.reply(connection, new Here());
        } else if (body instanceof Fetch && !newer) {
            peers.reply(connection, log.snapshot());
        } else if (body instanceof Snapshot snapshot && newer) {
            log.install(snapshot);
        }
    }

    /** Runs the timers, and delivers what this monitor has sent to itself. */
    public void doWork() {
        if (clock.nanoTime() - helloNs >= 0) {
            helloNs = clock.nanoTime() + HELLO_NS;
            peers.greet(proposer.rank() >= 0, syncs.isStalled() ? new PaxosMessage.Stalled() : new Hello());
        }
        if (syncs.isStalled()) {
            proposer.defer(); // Its own vote may be the one that its quorum needs.
        }
        proposer.tick();
        drainLoopback();
    }

    private void drainLoopback() {
        for (Envelope envelope; (envelope = peers.pollLoopback()) != null; ) {
            handle(null, envelope);
        }
    }

    private void handle(@Nullable Connection connection, Envelope envelope) {
        PaxosMessage body = envelope.body();
        if (body instanceof Hello) {
            peers.reply(connection, new Here());
        } else if (body instanceof Fetch) {
            peers.reply(connection, log.after(envelope.committed()));
        } else if (body instanceof Chosen || body instanceof Snapshot) {
            fetchNs = clock.nanoTime();
            learn(body);
        } else if (proposer.rank() >= 0 && !(body instanceof Here)) {
            vote(connection, envelope);
        }
    }

    private void vote(@Nullable Connection connection, Envelope envelope) {
        long from = envelope.from().store();
        PaxosMessage body = envelope.body();
        if (body instanceof Poll) {
            if ((!hasLeader() || from == leader) && isMemberOrAhead(envelope)) {
                // Not as a reply: a monitor that nobody can connect to would lead, and serve nobody.
                peers.send(envelope.from(), new Willing(log.promised()));
            }
        } else if (body instanceof Prepare prepare) {
            onPrepare(connection, from, prepare.ballot());
        } else if (body instanceof Accept accept) {
            Vote vote = accept.vote();
            if (follow(connection, envelope, vote.ballot()) && vote.slot() == log.committed() + 1) {
                log.accept(vote);
                log.whenDurable(() -> peers.reply(connection, new Accepted(vote.ballot(), vote.slot())));
            }
        } else if (body instanceof Beat beat) {
            if (follow(connection, envelope, beat.ballot())) {
                peers.reply(connection, new Following(beat.ballot(), beat.beatNumber()));
            }
        } else {
            proposer.onReply(from, body);
        }
    }

    private void onPrepare(@Nullable Connection connection, long from, long ballot) {
        // A ballot is promised once only, so it has one winner even if its proposer restarts.
        if (ballot <= log.promised()) {
            peers.reply(connection, new Outbid(log.promised()));
            return;
        }
        log.promise(ballot);
        var promise = new Promise(ballot, log.committed(), log.accepted());
        log.whenDurable(() -> peers.reply(connection, promise));
        if (from != self.store()) {
            proposer.defer();
        }
    }

    /** Takes the sender as the leader, unless a higher ballot is promised. */
    private boolean follow(@Nullable Connection connection, Envelope envelope, long ballot) {
        if (ballot < log.promised()) {
            peers.reply(connection, new Outbid(log.promised()));
            return false;
        }
        log.promise(ballot);
        leader = envelope.from().store();
        loyalUntilNs = clock.nanoTime() + LOYAL_NS;
        if (leader != self.store()) {
            // While it leads, a leader commits only what it proposed.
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
