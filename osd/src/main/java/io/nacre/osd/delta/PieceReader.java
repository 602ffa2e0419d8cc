package io.nacre.osd.delta;

import io.nacre.merkle.Chunker;
import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Reads the pieces of one version of a local object. It keeps the chunks that it read last. */
final class PieceReader {
    /** What a read costs even if it fails, in the terms of {@link PieceHasher#spend}. */
    private static final int SEEK_BYTES = 4 << 10;

    /** A piece, whose bytes are in an array that must not be changed. */
    @SuppressWarnings("ArrayRecordComponent")
    record Piece(PieceReader source, long offset, byte[] data, int from, int length, PieceHash hash) {
        long end() {
            return offset + length;
        }
    }

    final ObjectName name;
    final ObjectMeta meta;
    private final ObjectReader reader;
    private byte[] window = new byte[0];
    private long windowStart;

    PieceReader(ObjectReader reader, ObjectName name, ObjectMeta meta) {
        this.reader = reader;
        this.name = name;
        this.meta = meta;
    }

    /** The piece that starts at the offset, or null if that is outside the object, damaged or overwritten. */
    @Nullable
    Piece at(long offset, Chunker chunker, PieceHasher hasher) {
        if (offset < 0 || offset >= meta.size()) {
            return null;
        }
        long end = Math.min(meta.size(), offset + chunker.maxSize());
        if ((offset < windowStart || end > windowStart + window.length) && !load(offset, end, hasher)) {
            return null;
        }
        int from = (int) (offset - windowStart);
        int to = chunker.cut(window, from, window.length);
        return new Piece(this, offset, window, from, to - from, hasher.of(window, from, to));
    }

    /** The indexes of the chunks that are not holes. The set is empty if the manifest is damaged. */
    BitSet storedChunks(PieceHasher hasher) {
        BitSet stored = new BitSet();
        try {
            Manifest manifest = reader.manifest(name, meta);
            hasher.spend((long) manifest.chunks() * Manifest.ENTRY_BYTES);
            for (int index = manifest.next(0); index != Manifest.END; index = manifest.next(index + 1)) {
                stored.set(index);
            }
        } catch (DamageException e) {
            stored.clear();
        }
        return stored;
    }

    boolean isCurrent() {
        ObjectMeta now = reader.meta(name);
        return now != null && now.version().equals(meta.version());
    }

    private boolean load(long offset, long end, PieceHasher hasher) {
        hasher.spend(SEEK_BYTES);
        if (!isCurrent()) {
            return false;
        }
        ChunkGrid grid = meta.grid();
        long windowEnd = windowStart + window.length;
        int kept = offset >= windowStart && offset < windowEnd ? (int) (windowEnd - offset) : 0;
        long from = kept > 0 ? windowEnd : grid.start(grid.indexOf(offset));
        int length = (int) (Math.min(meta.size(), grid.start(grid.indexOf(end - 1) + 1)) - from);
        hasher.spend(length);
        try {
            byte[] read = reader.read(name, meta, from, length);
            window = kept == 0
                    ? read
                    : ByteBuffer.allocate(kept + length)
                            .put(window, window.length - kept, kept)
                            .put(read)
                            .array();
            windowStart = from - kept;
            return true;
        } catch (DamageException e) {
            return false; // The piece is sent instead. Finding damage is the scrubs' job.
        }
    }
}
