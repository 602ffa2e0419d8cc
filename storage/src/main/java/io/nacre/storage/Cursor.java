package io.nacre.storage;

/** Walks a column in key order. Close it before the next write, and before returning to the agent loop. */
public interface Cursor extends AutoCloseable {
    /** Moves to the first key at or after {@code key}, which must lie within the cursor's bounds. */
    void seek(byte[] key);

    /** Whether the cursor is on an entry. */
    boolean valid();

    void next();

    byte[] key();

    byte[] value();

    @Override
    void close();
}
