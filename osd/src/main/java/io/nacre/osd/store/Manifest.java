package io.nacre.osd.store;

import io.nacre.merkle.Crc;
import io.nacre.protocol.object.Version;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The stamp and CRC of each chunk of a large object, in order. A chunk stamped zero is a hole: zeros, not stored. */
public final class Manifest {
    public static final int ENTRY_BYTES = Layout.VERSION_BYTES + Integer.BYTES;
    static final int PAGE_ENTRIES = 1024;
    static final Manifest EMPTY = new Manifest(new byte[0]);

    /** From this many chunks on, building a {@link Crc.Appender} is cheaper than concatenating the CRCs one by one. */
    private static final int APPENDER_CHUNKS = 1024;

    private final ByteBuffer entries;

    public Manifest(byte[] entries) {
        this.entries = ByteBuffer.wrap(entries);
    }

    public byte[] bytes() {
        return entries.array();
    }

    public int count() {
        return entries.capacity() / ENTRY_BYTES;
    }

    public Version stamp(int index) {
        return new Version(entries.getInt(index * ENTRY_BYTES), entries.getLong(index * ENTRY_BYTES + Integer.BYTES));
    }

    public int crc(int index) {
        return entries.getInt(index * ENTRY_BYTES + Layout.VERSION_BYTES);
    }

    public boolean isHole(int index) {
        return stamp(index).equals(Version.ZERO);
    }

    public boolean has(int index, Version stamp, int crc) {
        return index < count() && crc(index) == crc && stamp(index).equals(stamp);
    }

    /** The CRC32C of the first {@code chunks} chunks, composed without their data. */
    public int compose(ChunkGrid grid, int chunks) {
        Crc.Appender whole = chunks < APPENDER_CHUNKS ? null : Crc.CRC32C.appender(grid.chunkSize());
        int crc = 0;
        for (int i = 0; i < chunks; i++) {
            int length = grid.length(i);
            crc = whole != null && length == whole.length()
                    ? whole.append(crc, crc(i))
                    : Crc.CRC32C.concat(crc, crc(i), length);
        }
        return crc;
    }

    /** Whether this is the chunk list of that object. */
    public boolean describes(ObjectMeta meta) {
        return count() == meta.grid().count() && compose(meta.grid(), count()) == meta.crc();
    }

    /** A copy that fits the grid, with holes where it grew. */
    Manifest resized(ChunkGrid grid) {
        Manifest copy = new Manifest(Arrays.copyOf(bytes(), grid.count() * ENTRY_BYTES));
        int zeros = count() < grid.count() ? Crc.CRC32C.ofZeros(grid.chunkSize()) : 0;
        for (int i = count(); i < grid.count(); i++) {
            copy.set(i, Version.ZERO, grid.length(i) == grid.chunkSize() ? zeros : Crc.CRC32C.ofZeros(grid.length(i)));
        }
        return copy;
    }

    void set(int index, Version stamp, int crc) {
        Layout.put(entries.position(index * ENTRY_BYTES), stamp).putInt(crc);
    }

    int pages() {
        return (count() + PAGE_ENTRIES - 1) / PAGE_ENTRIES;
    }

    byte[] page(int page) {
        int from = page * PAGE_ENTRIES * ENTRY_BYTES;
        return Arrays.copyOfRange(bytes(), from, Math.min(entries.capacity(), from + PAGE_ENTRIES * ENTRY_BYTES));
    }
}
