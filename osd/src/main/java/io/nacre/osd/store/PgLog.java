package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a copy's log: the writes after {@link #tail} up to {@link #last}. A split or a merge leaves gaps. */
public final class PgLog {
    private final KeyValueStore kv;
    private final PgRecord record;

    PgLog(KeyValueStore kv, PgRecord record) {
        this.kv = kv;
        this.record = record;
    }

    public Version tail() {
        return record.tail();
    }

    public Version last() {
        return record.last();
    }

    /**
     * Whether this log can bring a copy whose last write is {@code version} up to date: it knows that write, and holds
     * all that follow it.
     */
    public boolean continues(Version version) {
        if (version.equals(tail()) || version.equals(last())) {
            return true;
        }
        LogEntry entry = entry(version.counter());
        return entry != null && entry.version().equals(version);
    }

    public @Nullable LogEntry entry(long counter) {
        byte[] value = kv.get(Layout.LOG, Layout.logKey(record.pg(), counter));
        return value == null ? null : LogEntry.decode(value);
    }

    static void erase(Batch batch, PgId pg) {
        batch.deleteRange(Layout.LOG, Layout.logKey(pg, 0), Layout.logKey(pg, Long.MAX_VALUE));
    }

    /** Up to {@code limit} encoded entries that follow the counter. */
    public List<byte[]> after(long counter, int limit) {
        List<byte[]> entries = new ArrayList<>();
        PgId pg = record.pg();
        try (Cursor cursor = kv.scan(Layout.LOG, Layout.logKey(pg, counter + 1), Layout.logKey(pg, Long.MAX_VALUE))) {
            for (; cursor.valid() && entries.size() < limit; cursor.next()) {
                entries.add(cursor.value());
            }
        }
        return entries;
    }
}
