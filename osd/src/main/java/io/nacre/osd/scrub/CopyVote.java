package io.nacre.osd.scrub;

import io.nacre.osd.peer.ScrubReply;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Decides which state of an object is the right one when the members disagree. */
final class CopyVote {
    private CopyVote() {}

    /**
     * The members that hold the right state, or none if nothing tells. Those whose leaves add up are believed first.
     * Failing that, those that have the object are, since damage removes objects and never invents them.
     */
    static List<Integer> holders(Map<Integer, ScrubReply.Copy> copies) {
        List<ScrubReply.Copy> voters =
                copies.values().stream().filter(ScrubReply.Copy::vouches).toList();
        if (voters.isEmpty()) {
            voters = copies.values().stream()
                    .filter(copy -> copy.state().meta() != null)
                    .toList();
        }
        ScrubReply.Copy best = null;
        long bestVotes = 0;
        boolean tied = false;
        for (ScrubReply.Copy candidate : voters.isEmpty() ? copies.values() : voters) {
            long votes =
                    1 + voters.stream().filter(voter -> agree(voter, candidate)).count();
            if (votes > bestVotes) {
                best = candidate;
                bestVotes = votes;
                tied = false;
            } else if (votes == bestVotes && best != null && !agree(best, candidate)) {
                tied = true;
            }
        }
        ScrubReply.Copy winner = best;
        return winner == null || tied
                ? List.of()
                : copies.keySet().stream()
                        .filter(osd -> agree(Objects.requireNonNull(copies.get(osd)), winner))
                        .toList();
    }

    private static boolean agree(ScrubReply.Copy one, ScrubReply.Copy other) {
        return Arrays.equals(one.state().meta(), other.state().meta());
    }
}
