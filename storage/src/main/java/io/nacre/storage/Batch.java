package io.nacre.storage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Changes that apply in order, and all or none. The caller must not alter an array that it has added. */
public final class Batch {
    /** One change. */
    public sealed interface Change {
        Column column();
    }

    @SuppressWarnings("ArrayRecordComponent")
    public record Put(Column column, byte[] key, byte[] value) implements Change {}

    @SuppressWarnings("ArrayRecordComponent")
    public record Delete(Column column, byte[] key) implements Change {}

    @SuppressWarnings("ArrayRecordComponent")
    public record DeleteRange(Column column, byte[] from, byte[] to) implements Change {}

    private final List<Change> changes = new ArrayList<>();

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

    public List<Change> changes() {
        return Collections.unmodifiableList(changes);
    }
}
