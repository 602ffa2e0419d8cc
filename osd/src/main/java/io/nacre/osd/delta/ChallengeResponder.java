package io.nacre.osd.delta;

import io.nacre.merkle.Chunker;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.PrimarySession;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.wire.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The target's side of the hash challenges of one recovery. The primary's window bounds what it holds. */
public final class ChallengeResponder {
    private static final Logger LOG = LoggerFactory.getLogger(ChallengeResponder.class);

    /** A turn reads and hashes this many times the size of a push. */
    private static final int PUSHES_PER_TURN = 2;

    private record Batch(Chunker chunker, List<CandidateSet> sets) {}

    private final PrimarySession primary;
    private final IndexedPieces indexed;
    private final Clock clock;
    private final int turnBytes;
    private final PieceHasher hasher = new PieceHasher();
    private final PieceSearcher searcher;
    private final PatchAssembler assembler = new PatchAssembler();
    private final Deque<Batch> asked = new ArrayDeque<>();
    private final Deque<Batch> answered = new ArrayDeque<>();
    private int setsDone;
    private FollowerMessage.Index told = new FollowerMessage.Index(0, "");

    public ChallengeResponder(
            ObjectReader reader, PrimarySession primary, IndexedPieces indexed, Clock clock, int pushBytes) {
        this.primary = primary;
        this.indexed = indexed;
        this.clock = clock;
        this.turnBytes = PUSHES_PER_TURN * pushBytes;
        this.searcher = new PieceSearcher(reader, indexed, hasher);
    }

    public void onChallenge(PrimaryMessage.Challenge challenge) {
        BitReader in = new BitReader(challenge.code());
        List<CandidateSet> sets = new ArrayList<>();
        challenge.names().forEach(name -> sets.add(new CandidateSet(ChallengeEntry.read(ObjectName.of(name), in))));
        asked.add(new Batch(new Chunker(challenge.pieceSize()), sets));
    }

    /**
     * Works on the oldest challenge, and returns whether it made progress.
     *
     * @param waitForIndex whether to wait the seconds that the piece index takes to open, in order to save bytes
     */
    public boolean advance(boolean waitForIndex) {
        Batch batch = asked.peek();
        if (batch == null) {
            return false;
        }
        long limit = hasher.spent() + turnBytes;
        boolean waits = waitForIndex && indexed.mayWaitForOpening(clock.nanoTime());
        for (; setsDone < batch.sets.size(); setsDone++) {
            if (!searcher.search(batch.sets.get(setsDone), batch.chunker, limit, waits)) {
                return hasher.spent() >= limit;
            }
        }
        BitWriter code = new BitWriter();
        batch.sets.forEach(candidates -> candidates.write(code, hasher));
        setsDone = 0;
        answered.add(asked.remove());
        tellIndex();
        primary.send(new FollowerMessage.Candidates(code.toBytes()));
        return true;
    }

    /**
     * Applies a patch, and returns the objects and chunks that match their checksums, for the caller to store. It tells
     * the primary to send the others whole.
     */
    public RebuiltObjects onPatch(PrimaryMessage.Patch patch) {
        RebuiltObjects rebuilt = assembler.apply(patch, answered.remove().sets);
        primary.send(new FollowerMessage.Rebuilt(
                rebuilt.failed().stream().mapToInt(Integer::intValue).toArray()));
        return rebuilt;
    }

    /**
     * Tells the primary if the piece index has changed its state, or its size by much. The primary chooses the length
     * of its prefixes by the size, and records the state.
     */
    public void tellIndex() {
        var index = new FollowerMessage.Index(indexed.size(), indexed.describe());
        if (!index.state().equals(told.state())
                || index.places() > told.places() + told.places() / 16
                || index.places() < told.places() / 2) {
            LOG.debug("PG {}: the piece index is {}, with {} places", primary.pg(), index.state(), index.places());
            told = index;
            primary.send(index);
        }
    }
}
