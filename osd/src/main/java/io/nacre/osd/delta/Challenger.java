package io.nacre.osd.delta;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.protocol.monitor.DeltaRecord;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The primary's side of the hash challenges of one recovery. Each batch of segments goes through challenge, candidates,
 * patch and outcome, and batches follow each other in order.
 *
 * <p>A patch's code has, for each segment:
 *
 * <pre>
 * | large: chunks completed; small: whether it is still current | a flag for each candidate, unless the hashes were whole |
 * | the length of each stretch of pieces that no accepted candidate covers |
 * </pre>
 */
public final class Challenger {
    /** {@code weight} is the bytes that the target will store. */
    public record Patched(PrimaryMessage.Patch patch, int weight) {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Answered(List<Segment> segments, byte[] code) {}

    private final ObjectReader reader;
    private final PieceHasher hasher = new PieceHasher();
    private final Deque<List<Segment>> asked = new ArrayDeque<>();
    private final Deque<Answered> answered = new ArrayDeque<>();
    private final Deque<List<Segment.Listener>> patched = new ArrayDeque<>();
    private long heldBytes;
    private int unsettled;
    private long metadataBytes;
    private long pieces;
    private long sharedPieces;
    private long falseCandidates;
    private long fallbacks;

    public Challenger(ObjectReader reader) {
        this.reader = reader;
    }

    /** Cuts a small object. */
    public Segment cut(
            ObjectName name,
            ObjectMeta meta,
            byte[] data,
            long staleBytes,
            ChallengeTerms terms,
            Segment.Listener listener) {
        var entry = new ChallengeEntry(name, null, terms.prefixBits(staleBytes, false), new ArrayList<>());
        return new Segment(entry, meta, data, false, terms, hasher, listener);
    }

    /** Builds the challenge for a batch of segments. The caller must send it. */
    public PrimaryMessage.Challenge challenge(List<Segment> segments, ChallengeTerms terms) {
        BitWriter code = new BitWriter();
        List<byte[]> names = new ArrayList<>();
        for (Segment segment : segments) {
            segment.entry.write(code);
            names.add(segment.entry.name().bytes());
            heldBytes += segment.length();
            metadataBytes -= segment.meta == null ? 0 : segment.entry.name().bytes().length;
        }
        unsettled += segments.size();
        asked.add(segments);
        return new PrimaryMessage.Challenge(terms.chunker().expectedSize(), names, code.toBytes());
    }

    public void onCandidates(FollowerMessage.Candidates candidates) {
        answered.add(new Answered(asked.remove(), candidates.code()));
    }

    /** The patch for the oldest answer, or null. It must be sent in this turn, before any write. */
    public @Nullable Patched nextPatch() {
        Answered next = answered.poll();
        if (next == null) {
            return null;
        }
        BitReader answers = new BitReader(next.code);
        BitWriter code = new BitWriter();
        ByteArrayOutputStream literals = new ByteArrayOutputStream();
        List<byte[]> metas = new ArrayList<>();
        List<Chunk> chunks = new ArrayList<>();
        int weight = 0;
        for (Segment segment : next.segments) {
            List<Candidate> candidates = Candidate.read(answers, segment.entry.bits());
            weight += segment.length();
            if (segment.meta == null) {
                code.number(segment.completed.size());
                chunks.addAll(segment.completed);
            } else {
                // If a write has changed the object since it was cut, the patch must not undo that write.
                ObjectMeta now = reader.meta(segment.entry.name());
                boolean current = now != null && now.version().equals(segment.meta.version());
                code.flag(current);
                if (!current) {
                    fallbacks--; // The target lists it as not rebuilt, but no checksum failed.
                    continue;
                }
                metas.add(segment.meta.encode());
            }
            encode(segment, candidates, code, literals);
        }
        heldBytes -= weight;
        metadataBytes -=
                literals.size() + metas.stream().mapToLong(meta -> meta.length).sum();
        patched.add(next.segments.stream().map(segment -> segment.listener).toList());
        return new Patched(new PrimaryMessage.Patch(code.toBytes(), literals.toByteArray(), metas, chunks), weight);
    }

    public void onRebuilt(FollowerMessage.Rebuilt outcome) {
        List<Segment.Listener> listeners = patched.remove();
        unsettled -= listeners.size();
        fallbacks += outcome.failed().length;
        for (int i = 0; i < listeners.size(); i++) {
            listeners.get(i).onSettled(Arrays.binarySearch(outcome.failed(), i) < 0);
        }
    }

    /** Counts the encoded size of one of this protocol's messages. */
    public void count(int bytes) {
        metadataBytes += bytes;
    }

    /** The bytes that wait for an answer or a patch. */
    public long heldBytes() {
        return heldBytes;
    }

    /** The segments whose outcome is not known yet. */
    public int unsettled() {
        return unsettled;
    }

    public DeltaRecord record(long returnedBytes, String index) {
        return new DeltaRecord(returnedBytes, metadataBytes, pieces, sharedPieces, falseCandidates, fallbacks, index);
    }

    private void encode(Segment segment, List<Candidate> candidates, BitWriter code, ByteArrayOutputStream literals) {
        int bits = segment.entry.bits();
        List<Candidate> accepted = new ArrayList<>();
        for (Candidate candidate : candidates) {
            List<PieceHash> own = segment.hashes.subList(candidate.first(), candidate.end());
            boolean real =
                    bits == PieceHash.BITS || hasher.ofRun(own).rest(bits).equals(candidate.rest());
            if (bits < PieceHash.BITS) {
                code.flag(real);
            }
            if (real) {
                accepted.add(candidate);
                sharedPieces += candidate.count();
            } else {
                falseCandidates++;
            }
        }
        int covered = 0;
        for (Candidate candidate : accepted) {
            literal(segment, covered, candidate.first(), code, literals);
            covered = candidate.end();
        }
        literal(segment, covered, segment.hashes.size(), code, literals);
        pieces += segment.hashes.size();
    }

    private static void literal(Segment segment, int from, int to, BitWriter code, ByteArrayOutputStream literals) {
        if (from < to) {
            int length = segment.start(to) - segment.start(from);
            code.number(length >>> Byte.SIZE);
            code.bits(length, Byte.SIZE);
            literals.write(segment.data, segment.start(from), length);
        }
    }
}
