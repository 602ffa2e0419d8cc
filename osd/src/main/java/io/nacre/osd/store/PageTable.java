package io.nacre.osd.store;

import io.nacre.merkle.Crc;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * Which pages of a manifest are stored, and the CRC32C of the bytes that each describes. It tells a page of holes from
 * a lost one, and gives the object's CRC after a write without a look at the pages that the write leaves alone.
 */
final class PageTable {
    static final int PAGE_CHUNKS = 1024;

    private static final int ENTRY_BYTES = Short.BYTES + Integer.BYTES;

    private final ChunkGrid grid;
    private final BitSet stored = new BitSet();
    private final int[] crcs;

    PageTable(ChunkGrid grid) {
        this.grid = grid;
        this.crcs = new int[pages(grid)];
    }

    static int pages(ChunkGrid grid) {
        return (grid.count() + PAGE_CHUNKS - 1) / PAGE_CHUNKS;
    }

    static int pageOf(int chunk) {
        return chunk / PAGE_CHUNKS;
    }

    static int firstChunk(int page) {
        return page * PAGE_CHUNKS;
    }

    static int endChunk(ChunkGrid grid, int page) {
        return Math.min(grid.count(), firstChunk(page + 1));
    }

    /** Leaves out what does not fit the grid. The caller checks the rest against the object's CRC. */
    static PageTable decode(ChunkGrid grid, byte[] bytes) {
        var table = new PageTable(grid);
        for (ByteBuffer in = ByteBuffer.wrap(bytes); in.remaining() >= ENTRY_BYTES; ) {
            int page = in.getChar();
            int crc = in.getInt();
            if (page < table.crcs.length) {
                table.put(page, crc);
            }
        }
        return table;
    }

    byte[] encode() {
        ByteBuffer out = ByteBuffer.allocate(stored.cardinality() * ENTRY_BYTES);
        for (int page = stored.nextSetBit(0); page >= 0; page = stored.nextSetBit(page + 1)) {
            out.putChar((char) page).putInt(crcs[page]);
        }
        return out.array();
    }

    /** A copy with the pages that the other grid has too. */
    PageTable resized(ChunkGrid other) {
        var copy = new PageTable(other);
        int shared = Math.min(crcs.length, copy.crcs.length);
        copy.stored.or(stored.get(0, shared));
        System.arraycopy(crcs, 0, copy.crcs, 0, shared);
        return copy;
    }

    /** The stored pages. The caller must not change the set. */
    BitSet stored() {
        return stored;
    }

    int crc(int page) {
        return crcs[page];
    }

    void put(int page, int crc) {
        stored.set(page);
        crcs[page] = crc;
    }

    void remove(int page) {
        stored.clear(page);
    }

    /** The CRC32C of the whole object. */
    int compose() {
        return compose(crcs.length);
    }

    /** The CRC32C of the bytes that the first pages describe. */
    int compose(int pages) {
        int crc = 0;
        int done = 0;
        for (int page = stored.nextSetBit(0); page >= 0 && page < pages; page = stored.nextSetBit(done)) {
            crc = Manifest.withZeros(crc, bytesBetween(done, page));
            done = page + 1;
            crc = Crc.CRC32C.concat(crc, crcs[page], bytesBetween(page, done));
        }
        return Manifest.withZeros(crc, bytesBetween(done, pages));
    }

    private long bytesBetween(int fromPage, int toPage) {
        return grid.bytesBetween(firstChunk(fromPage), firstChunk(toPage));
    }
}
