package io.nacre.osd.delta;

import java.util.ArrayList;
import java.util.List;

/**
 * A run of consecutive pieces at the target whose hash prefixes match those of consecutive pieces of a
 * {@link ChallengeEntry}. One hash confirms the whole run. Candidates come in order. They overlap only where several
 * single pieces share a prefix, and each further one is then called a rival.
 *
 * <pre>
 * | 2 + pieces skipped, or 1 for a rival to the last: number | pieces - 1: number | rest | ... | 0: number |
 * </pre>
 *
 * @param rest the bits of the run's hash ({@link PieceHasher#ofRun}) that follow the prefix
 */
record Candidate(int first, int count, PieceHash rest) {
    private static final int END = 0;
    private static final int RIVAL = 1;
    private static final int NEXT = 2;

    int end() {
        return first + count;
    }

    static void write(BitWriter out, List<Candidate> candidates, int bits) {
        int end = 0;
        for (Candidate candidate : candidates) {
            out.number(candidate.first < end ? RIVAL : NEXT + candidate.first - end);
            out.number(candidate.count - 1);
            candidate.rest.writeRest(out, bits);
            end = candidate.end();
        }
        out.number(END);
    }

    static List<Candidate> read(BitReader in, int bits) {
        List<Candidate> candidates = new ArrayList<>();
        int end = 0;
        for (int step = in.count(); step != END; step = in.count()) {
            var candidate = new Candidate(end + step - NEXT, in.count() + 1, PieceHash.readRest(in, bits));
            candidates.add(candidate);
            end = candidate.end();
        }
        return candidates;
    }
}
