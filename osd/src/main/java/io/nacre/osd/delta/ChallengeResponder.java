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
    private static final int PUSHES_PER_TURN = 8;

    private record Batch(Chunker chunker, List<CandidateSet> entries) {}

    private final PrimarySession primary;
    private final IndexedPieces indexed;
    private final Clock clock;
    private final int turnBytes;
    private final PieceHasher hasher = new PieceHasher();
    private final PieceSearcher searcher;
    private final PatchAssembler assembler = new PatchAssembler();
    private final Deque<Batch> asked = new ArrayDeque<>();
    private final Deque<Batch> answered = new ArrayDeque<>();
    private int entriesDone;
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
        List<CandidateSet> entries = new ArrayList<>();
        challenge.names().forEach(name -> entries.add(new CandidateSet(ChallengeEntry.read(ObjectName.of(name), in))));
        asked.add(new Batch(new Chunker(challenge.pieceSize()), entries));
    }

    /**
     * Works on the oldest challenge, and returns whether it got on.
     *
     * @param patient whether bytes matter more than the seconds that the piece index takes to open
     */
    public boolean advance(boolean patient) {
        Batch batch = asked.peek();
        if (batch == null) {
            return false;
        }
        long limit = hasher.spent() + turnBytes;
        boolean waits = patient && indexed.isWorthAWait(clock.nanoTime());
        for (; entriesDone < batch.entries.size(); entriesDone++) {
            if (!searcher.search(batch.entries.get(entriesDone), batch.chunker, limit, waits)) {
                return hasher.spent() >= limit;
            }
        }
        BitWriter code = new BitWriter();
        batch.entries.forEach(entry -> entry.write(code, hasher));
        entriesDone = 0;
        answered.add(asked.remove());
        tellIndex();
        primary.send(new FollowerMessage.Candidates(code.toBytes()));
        return true;
    }

    /** Returns what matches its checksum, for the caller to store. The primary is told to send the rest whole. */
    public RebuiltObjects onPatch(PrimaryMessage.Patch patch) {
        RebuiltObjects rebuilt = assembler.apply(patch, answered.remove().entries);
        primary.send(new FollowerMessage.Rebuilt(
                rebuilt.failed().stream().mapToInt(Integer::intValue).toArray()));
        return rebuilt;
    }

    /** Tells the primary of a change in the index that it should choose its prefixes by, or record. */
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
