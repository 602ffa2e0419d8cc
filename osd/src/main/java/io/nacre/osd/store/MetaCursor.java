package io.nacre.osd.store;

import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.util.List;

/** Lists a PG's objects in key order, without touching their data. Close it before the next write. */
public final class MetaCursor implements AutoCloseable {
    private final int pool;
    private final Cursor cursor;

    MetaCursor(KeyValueStore kv, int pool, HashRange bounds) {
        this.pool = pool;
        this.cursor = kv.scan(Layout.META, Layout.before(pool, bounds.first()), Layout.after(pool, bounds.last()));
    }

    /**
     * Adds the objects of a range to {@code out}, about {@code limit} at most: those that share a hash stay together.
     *
     * @return the last hash up to which the listing is complete
     */
    public long list(HashRange range, int limit, List<ListedObject> out) {
        int count = 0;
        long previous = 0;
        for (cursor.seek(Layout.before(pool, range.first())); cursor.valid(); cursor.next()) {
            ObjectName name = Layout.nameInMetaKey(cursor.key());
            if (!range.contains(name.hash())) {
                break;
            }
            if (count >= Math.max(1, limit) && name.hash() != previous) {
                return name.hash() - 1;
            }
            ObjectMeta meta = ObjectMeta.decode(cursor.value());
            out.add(new ListedObject(name, meta, ObjectMeta.digest(name, meta)));
            previous = name.hash();
            count++;
        }
        return range.last();
    }

    @Override
    public void close() {
        cursor.close();
    }
}
