package io.nacre.osd.delta;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.ObjectName;
import io.nacre.wire.Payload;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/**
 * Cuts those chunks of one large object that a target lacks into segments. Adjacent chunks are cut as one stream, so
 * that a piece is not broken where a chunk or a message ends.
 */
public final class ChunkStream {
    private final ObjectName name;
    private final ChunkGrid grid;
    private final BitSet lacking;
    private final long staleBytes;
    private final Segment.Listener listener;
    private final PieceHasher hasher = new PieceHasher();

    // The bytes that were read and are not cut yet, and the chunks that end in them.
    private final ByteArrayOutputStream uncut = new ByteArrayOutputStream();
    private final Deque<Chunk> open = new ArrayDeque<>();
    private long offset;
    private int runStart;
    private int runEnd;

    public ChunkStream(ObjectName name, ChunkGrid grid, BitSet lacking, long staleBytes, Segment.Listener listener) {
        this.name = name;
        this.grid = grid;
        this.lacking = lacking;
        this.staleBytes = staleBytes;
        this.listener = listener;
    }

    /** Takes the next chunks. It may keep their last bytes back for the chunks that follow. */
    public List<Segment> cut(List<Chunk> chunks, ChallengeTerms terms) {
        List<Segment> segments = new ArrayList<>();
        for (Chunk chunk : chunks) {
            if (grid.start(chunk.index()) != offset + uncut.size()) {
                emit(segments, false, terms);
                offset = grid.start(chunk.index());
            }
            if (chunk.index() >= runEnd) {
                runStart = chunk.index();
                runEnd = lacking.nextClearBit(runStart);
            }
            uncut.write(
                    chunk.data().array(), chunk.data().offset(), chunk.data().length());
            open.add(new Chunk(chunk.index(), chunk.stamp(), chunk.crc(), Payload.EMPTY));
        }
        emit(segments, !open.isEmpty() && open.getLast().index() + 1 < runEnd, terms);
        return segments;
    }

    /** Cuts what was kept back, so that the target can finish every chunk that was taken. */
    public List<Segment> flush(ChallengeTerms terms) {
        List<Segment> segments = new ArrayList<>();
        emit(segments, false, terms);
        return segments;
    }

    private void emit(List<Segment> segments, boolean more, ChallengeTerms terms) {
        if (uncut.size() < (more ? terms.chunker().maxSize() : 1)) {
            return;
        }
        var extent = new ChallengeEntry.Extent(grid.chunkSize(), offset, grid.start(runEnd - runStart));
        var entry = new ChallengeEntry(name, extent, terms.prefixBits(staleBytes, true), new ArrayList<>());
        var segment = new Segment(entry, null, uncut.toByteArray(), more, terms, hasher, listener);
        offset += segment.length();
        uncut.reset();
        uncut.write(segment.data, segment.length(), segment.data.length - segment.length());
        while (!open.isEmpty()
                && grid.start(open.element().index())
                                + grid.length(open.element().index())
                        <= offset) {
            segment.completed.add(open.remove());
        }
        segments.add(segment);
    }
}
