package io.nacre.osd.delta;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/**
 * The target's candidates for one entry of a challenge. It holds a copy of their bytes, so that no write can change
 * them before the patch arrives.
 */
final class CandidateSet {
    /** Consecutive pieces, and where their bytes are. */
    static final class Run {
        final int first;
        final int from;
        final List<PieceHash> hashes = new ArrayList<>();
        int length;

        Run(int first, int from) {
            this.first = first;
            this.from = from;
        }

        int end() {
            return first + hashes.size();
        }
    }

    final ChallengeEntry entry;
    final List<Run> runs = new ArrayList<>();
    final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    /** How many pieces have been searched for. */
    int searched;

    /** The bytes that the search has read and hashed. */
    long cost;

    CandidateSet(ChallengeEntry entry) {
        this.entry = entry;
    }

    /** Adds a candidate for the piece that is being looked for, to the last run or as a new one. */
    void add(PieceReader.Piece piece, boolean extending) {
        if (!extending || runs.isEmpty()) {
            runs.add(new Run(searched, bytes.size()));
        }
        Run run = runs.get(runs.size() - 1);
        run.hashes.add(piece.hash());
        run.length += piece.length();
        bytes.write(piece.data(), piece.from(), piece.length());
    }

    void write(BitWriter out, PieceHasher hasher) {
        List<Candidate> candidates = runs.stream()
                .map(run -> new Candidate(
                        run.first, run.hashes.size(), hasher.ofRun(run.hashes).rest(entry.bits())))
                .toList();
        Candidate.write(out, candidates, entry.bits());
    }
}
