package io.nacre.osd.scrub;

import io.nacre.osd.peer.Finding;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Decides which state of an object is the right one when the members disagree. */
final class Verdict {
    private Verdict() {}

    /**
     * The members that hold the right state, or none if nothing tells. Those whose leaves add up are believed first.
     * Failing that, those that have the object are, since damage removes objects and never invents them.
     */
    static List<Integer> holders(Map<Integer, Finding.Copy> copies) {
        List<Finding.Copy> witnesses =
                copies.values().stream().filter(Finding.Copy::vouches).toList();
        if (witnesses.isEmpty()) {
            witnesses = copies.values().stream()
                    .filter(copy -> copy.state().meta() != null)
                    .toList();
        }
        Finding.Copy best = null;
        long bestVotes = 0;
        boolean tied = false;
        for (Finding.Copy candidate : witnesses.isEmpty() ? copies.values() : witnesses) {
            long votes = 1
                    + witnesses.stream()
                            .filter(witness -> agree(witness, candidate))
                            .count();
            if (votes > bestVotes) {
                best = candidate;
                bestVotes = votes;
                tied = false;
            } else if (votes == bestVotes && best != null && !agree(best, candidate)) {
                tied = true;
            }
        }
        Finding.Copy winner = best;
        return winner == null || tied
                ? List.of()
                : copies.keySet().stream()
                        .filter(osd -> agree(Objects.requireNonNull(copies.get(osd)), winner))
                        .toList();
    }

    private static boolean agree(Finding.Copy one, Finding.Copy other) {
        return Arrays.equals(one.state().meta(), other.state().meta());
    }
}
