package io.nacre.monitor.paxos;

import io.nacre.monitor.paxos.PaxosMessage.Accept;
import io.nacre.monitor.paxos.PaxosMessage.Accepted;
import io.nacre.monitor.paxos.PaxosMessage.Beat;
import io.nacre.monitor.paxos.PaxosMessage.Following;
import io.nacre.monitor.paxos.PaxosMessage.Outbid;
import io.nacre.monitor.paxos.PaxosMessage.Poll;
import io.nacre.monitor.paxos.PaxosMessage.Prepare;
import io.nacre.monitor.paxos.PaxosMessage.Promise;
import io.nacre.monitor.paxos.PaxosMessage.Vote;
import io.nacre.monitor.paxos.PaxosMessage.Willing;
import io.nacre.monitor.paxos.ProposerPhase.Idle;
import io.nacre.monitor.paxos.ProposerPhase.Leading;
import io.nacre.monitor.paxos.ProposerPhase.Polling;
import io.nacre.monitor.paxos.ProposerPhase.Preparing;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.wire.Env;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;

/** Seeks the lead and proposes values: idle, polling, preparing, leading, and from any of them back to idle. */
public final class Proposer {
    /** A ballot is a multiple of this plus the proposer's rank, so that of two rivals one wins. */
    private static final int RANKS = 16;

    private static final long BEAT_NS = TimeUnit.MILLISECONDS.toNanos(150);
    private static final long ELECTION_NS = TimeUnit.MILLISECONDS.toNanos(1000);
    private static final long POLL_NS = TimeUnit.MILLISECONDS.toNanos(150);
    private static final long JITTER_NS = TimeUnit.MILLISECONDS.toNanos(150);
    private static final long QUORUM_TIMEOUT_NS = TimeUnit.MILLISECONDS.toNanos(1500);

    private final Env env;
    private final long self;
    private final PaxosLog log;
    private final MonitorConnections connections;
    private ProposerPhase phase = new Idle();
    private long highestBallot;
    private long pollNs;

    Proposer(Env env, long self, PaxosLog log, MonitorConnections connections) {
        this.env = env;
        this.self = self;
        this.log = log;
        this.connections = connections;
        this.pollNs = now();
    }

    /** The ballot under which this monitor leads and knows all that earlier ballots chose, or 0. */
    public long ballot() {
        return phase instanceof Leading leading && !leading.recovering ? leading.ballot : 0;
    }

    public boolean canPropose() {
        return phase instanceof Leading leading && leading.proposal == null;
    }

    /** The value is chosen once {@link #canPropose} holds again under the same ballot. */
    public void propose(byte[] value) {
        if (!(phase instanceof Leading leading) || leading.proposal != null) {
            throw new IllegalStateException("only a leader with no value in flight proposes");
        }
        leading.proposal = new Vote(leading.ballot, log.committed() + 1, value);
        leading.accepted.clear();
        connections.broadcast(new Accept(leading.proposal));
    }

    /**
     * Runs the action once a quorum has confirmed that this monitor still led at the time of this call. If the lead is
     * lost first, the action never runs.
     */
    public void confirm(Runnable action) {
        if (phase instanceof Leading leading) {
            leading.checks.add(new ProposerPhase.Check(leading.beatNumber + 1, action));
            beat(leading);
        }
    }

    void tick() {
        if (phase instanceof Leading leading) {
            if (now() - leading.confirmedNs > QUORUM_TIMEOUT_NS && log.members().size() > 1) {
                standDown(0);
            } else if (now() - leading.beatNs >= BEAT_NS) {
                beat(leading);
                repeatProposal(leading);
            }
        } else if (now() - pollNs >= 0 && rank() >= 0) {
            phase = new Polling(new HashSet<>());
            pollAfter(POLL_NS);
            connections.broadcast(new Poll());
        }
    }

    /** Another monitor leads, or is about to. */
    void defer() {
        standDown(ELECTION_NS);
    }

    /** Called when this monitor has learned values that were chosen under another proposer. */
    void onLearned(boolean membersChanged) {
        if (membersChanged || phase instanceof Leading) {
            standDown(POLL_NS);
        } else if (phase instanceof Preparing preparing) {
            tryToLead(preparing);
        }
    }

    void onReply(long from, PaxosMessage reply) {
        if (reply instanceof Willing willing && phase instanceof Polling polling) {
            highestBallot = Math.max(highestBallot, willing.promised());
            polling.willing().add(from);
            if (isQuorum(polling.willing()::contains)) {
                prepare();
            }
        } else if (reply instanceof Promise promise
                && phase instanceof Preparing preparing
                && promise.ballot() == preparing.ballot()) {
            preparing.promises().put(from, promise);
            tryToLead(preparing);
        } else if (reply instanceof Accepted accepted
                && phase instanceof Leading leading
                && accepted.ballot() == leading.ballot) {
            onAccepted(leading, from, accepted.slot());
        } else if (reply instanceof Following following
                && phase instanceof Leading leading
                && following.ballot() == leading.ballot) {
            onFollowing(leading, from, following.beatNumber());
        } else if (reply instanceof Outbid outbid) {
            highestBallot = Math.max(highestBallot, outbid.promised());
            if (phase instanceof Leading leading && outbid.promised() > leading.ballot) {
                standDown(0);
            }
        }
    }

    private void prepare() {
        highestBallot = (Math.max(highestBallot, log.promised()) / RANKS + 1) * RANKS + rank();
        phase = new Preparing(highestBallot, new HashMap<>());
        pollAfter(ELECTION_NS);
        connections.broadcast(new Prepare(highestBallot));
    }

    private void tryToLead(Preparing preparing) {
        Set<Long> counted = new HashSet<>();
        Vote latest = null;
        for (MonitorInfo member : log.members()) {
            Promise promise = preparing.promises().get(member.store());
            // A member that is ahead no longer shows its vote for our next slot, so its promise counts only once we
            // have caught up.
            if (promise != null && promise.committed() <= log.committed()) {
                counted.add(member.store());
                Vote vote = promise.accepted();
                if (vote != null
                        && vote.slot() == log.committed() + 1
                        && (latest == null || vote.ballot() > latest.ballot())) {
                    latest = vote;
                }
            }
        }
        if (isQuorum(counted::contains)) {
            var leading = new Leading(preparing.ballot(), now());
            phase = leading;
            beat(leading);
            if (latest != null) {
                leading.recovering = true;
                propose(latest.value());
            }
        }
    }

    private void onAccepted(Leading leading, long from, int slot) {
        Vote proposal = leading.proposal;
        if (proposal == null || proposal.slot() != slot) {
            return;
        }
        leading.accepted.add(from);
        if (isQuorum(leading.accepted::contains)) {
            List<MonitorInfo> before = log.members();
            leading.proposal = null;
            leading.recovering = false;
            log.commit(proposal.value());
            beat(leading);
            if (!before.equals(log.members())) {
                // Promises of the old members say nothing about the slots that the new ones decide.
                standDown(0);
            }
        }
    }

    private void onFollowing(Leading leading, long from, long beatNumber) {
        leading.followedBeat.merge(from, beatNumber, Math::max);
        if (beatNumber > leading.confirmedBeat
                && isQuorum(store -> leading.followedBeat.getOrDefault(store, 0L) >= beatNumber)) {
            leading.confirmedBeat = beatNumber;
            leading.confirmedNs = now();
            while (!leading.checks.isEmpty() && leading.checks.getFirst().beatNumber() <= beatNumber) {
                leading.checks.removeFirst().action().run();
            }
        }
    }

    private void beat(Leading leading) {
        leading.beatNs = now();
        leading.beatNumber++;
        connections.broadcast(new Beat(leading.ballot, leading.beatNumber));
    }

    private void repeatProposal(Leading leading) {
        for (MonitorInfo member : log.members()) {
            if (leading.proposal != null && member.store() != self && !leading.accepted.contains(member.store())) {
                connections.send(member, new Accept(leading.proposal));
            }
        }
    }

    private void standDown(long pollAfterNs) {
        phase = new Idle();
        pollAfter(pollAfterNs);
    }

    private void pollAfter(long delayNs) {
        pollNs = now() + (delayNs == 0 ? 0 : delayNs + env.random().nextLong(JITTER_NS));
    }

    private boolean isQuorum(LongPredicate voted) {
        return 2
                        * log.members().stream()
                                .mapToLong(MonitorInfo::store)
                                .filter(voted)
                                .count()
                > log.members().size();
    }

    /** This monitor's place among the members, or -1. */
    int rank() {
        List<MonitorInfo> members = log.members();
        for (int i = 0; i < members.size(); i++) {
            if (members.get(i).store() == self) {
                return i;
            }
        }
        return -1;
    }

    private long now() {
        return env.clock().nanoTime();
    }
}
