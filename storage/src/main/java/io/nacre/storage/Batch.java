package io.nacre.storage;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Changes that apply in order, and all or none. The caller must not alter an array that it has added. */
public final class Batch {
    /** One change. */
    public sealed interface Change {
        Column column();
    }

    /** A change of one key. */
    public sealed interface KeyChange extends Change {
        byte[] key();
    }

    /** Only an {@code ExtentStore} takes these, in its bulk column. */
    @SuppressWarnings("ArrayRecordComponent")
    public record PutLarge(Column column, byte[] key, ByteBuffer value) implements Change {}

    @SuppressWarnings("ArrayRecordComponent")
    public record Put(Column column, byte[] key, byte[] value) implements KeyChange {}

    @SuppressWarnings("ArrayRecordComponent")
    public record Delete(Column column, byte[] key) implements KeyChange {}

    @SuppressWarnings("ArrayRecordComponent")
    public record DeleteRange(Column column, byte[] from, byte[] to) implements Change {}

    private final List<Change> changes = new ArrayList<>();

    private boolean hasLargeValues;

    public Batch add(Change change) {
        hasLargeValues |= change instanceof PutLarge;
        changes.add(change);
        return this;
    }

    /** Puts a value that is not empty into an extent. */
    public Batch putLarge(Column column, byte[] key, ByteBuffer value) {
        if (column.use() != Column.Use.BULK || !value.hasRemaining()) {
            throw new IllegalArgumentException("an extent needs some bytes, and a bulk column");
        }
        return add(new PutLarge(column, key, value));
    }

    public Batch put(Column column, byte[] key, byte[] value) {
        changes.add(new Put(column, key, value));
        return this;
    }

    public Batch delete(Column column, byte[] key) {
        changes.add(new Delete(column, key));
        return this;
    }

    /** Deletes the keys in [from, to). */
    public Batch deleteRange(Column column, byte[] from, byte[] to) {
        changes.add(new DeleteRange(column, from, to));
        return this;
    }

    public boolean hasLargeValues() {
        return hasLargeValues;
    }

    /** For a store without extents. */
    public void requireNoLargeValues() {
        if (hasLargeValues) {
            throw new IllegalArgumentException("this store has no extents");
        }
    }

    public List<Change> changes() {
        return Collections.unmodifiableList(changes);
    }
}
