package io.nacre.osd.recovery;

import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Version;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;

/** Large objects that a target deletes only when a pass ends, since a renamed one is rebuilt from their pieces. */
final class DeferredDeletes {
    private final PgStore store;
    private final int limit;
    private final BooleanSupplier worthKeeping;
    private final Map<ObjectName, Version> versions = new TreeMap<>();
    private int chunks;

    DeferredDeletes(PgStore store, int limit, BooleanSupplier worthKeeping) {
        this.store = store;
        this.limit = limit;
        this.worthKeeping = worthKeeping;
    }

    /** Returns false if the caller must delete the object now. */
    boolean defer(ObjectName name, ObjectMeta meta) {
        // All are deleted in one turn, so together they may have no more chunks than the largest object.
        if (meta.isSmall()
                || versions.size() >= limit
                || chunks + meta.grid().count() > Limits.MAX_CHUNKS
                || !worthKeeping.getAsBoolean()) {
            return false;
        }
        chunks += meta.grid().count();
        versions.put(name, meta.version());
        return true;
    }

    /** Deletes them, except those that have been written anew since they were deferred. */
    void delete() {
        if (versions.isEmpty()) {
            return;
        }
        Transaction txn = store.begin();
        versions.forEach((name, version) -> {
            ObjectMeta meta = store.reader().meta(name);
            if (meta != null && meta.version().equals(version)) {
                txn.remove(name, meta);
            }
        });
        txn.commit();
        versions.clear();
        chunks = 0;
    }
}
