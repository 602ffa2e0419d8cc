package io.nacre.monitor.paxos;

import io.nacre.monitor.paxos.PaxosMessage.Promise;
import io.nacre.monitor.paxos.PaxosMessage.Vote;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a monitor stands as a proposer. Voters are identified by their store. The hash maps and sets here are never
 * iterated, so their order cannot affect a simulation.
 */
sealed interface ProposerPhase {
    /** Follows a leader, or waits for one. */
    record Idle() implements ProposerPhase {}

    /** Has asked whether an election is wanted. */
    record Polling(Set<Long> willing) implements ProposerPhase {}

    /** Collects promises. */
    record Preparing(long ballot, Map<Long, Promise> promises) implements ProposerPhase {}

    /** Holds the promises of a quorum. */
    final class Leading implements ProposerPhase {
        final long ballot;
        final Set<Long> accepted = new HashSet<>();
        final Map<Long, Long> followedBeat = new HashMap<>();
        final Deque<Check> checks = new ArrayDeque<>();

        @Nullable
        Vote proposal;
        /** Whether the proposal is an earlier leader's, which may be chosen already. */
        boolean recovering;

        long beatNumber;
        long beatNs;
        long confirmedBeat;
        long confirmedNs;

        Leading(long ballot, long nowNs) {
            this.ballot = ballot;
            this.confirmedNs = nowNs;
        }
    }

    /** An action that waits until a quorum has followed a heartbeat. */
    record Check(long beatNumber, Runnable action) {}
}
