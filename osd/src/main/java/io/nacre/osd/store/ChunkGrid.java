package io.nacre.osd.store;

/** How a size is cut into chunks. Only the last may be short. */
public record ChunkGrid(long size, int chunkSize) {
    public int count() {
        return (int) ((size + chunkSize - 1) / chunkSize);
    }

    public int indexOf(long offset) {
        return (int) (offset / chunkSize);
    }

    public long start(int index) {
        return (long) index * chunkSize;
    }

    public int length(int index) {
        return (int) Math.min(chunkSize, size - start(index));
    }

    /** The bytes of the chunks from {@code from} up to {@code to}, as far as they exist. */
    long bytesBetween(int from, int to) {
        return Math.min(size, start(to)) - Math.min(size, start(from));
    }
}
