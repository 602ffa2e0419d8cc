package io.nacre.osd.store;

import io.nacre.storage.KeyValueStore;
import io.nacre.storage.StorageException;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds what is left of one pool in a damaged store, and goes on past whatever it cannot read. */
public final class PoolSalvage {
    /** Takes what was found. */
    public interface Sink {
        /**
         * Takes an object. Its content throws if it fails its checksum. {@code doubt} says why the object may be wrong,
         * and is null if there is no such reason.
         */
        void object(String name, long size, OfflineStore.Content content, @Nullable String doubt);

        void missing(String name, String reason);

        /** Reports a loss that cannot be traced to an object by name. */
        void finding(String text);
    }

    private final KeyValueStore kv;
    private final int pool;
    private final Sink sink;
    private final ChunkStore chunks;
    private final ObjectReader reader;
    private final NavigableMap<Long, PgRecord> copies = new TreeMap<>(Long::compareUnsigned);
    private final Map<PgRecord, Long> counts = new HashMap<>();
    private @Nullable ObjectName lastWithoutRecord;
    private boolean incomplete;

    public PoolSalvage(KeyValueStore kv, int pool, Sink sink) {
        this.kv = kv;
        this.pool = pool;
        this.sink = sink;
        chunks = new ChunkStore(kv, pool);
        reader = new ObjectReader(kv, pool, chunks);
        records(kv).stream()
                .filter(record -> record.pg().pool() == pool)
                .forEach(record -> copies.put(record.pg().firstHash(), record));
    }

    /** The pools by id. One whose PG records are all lost has its id for a name. */
    public static NavigableMap<Integer, String> pools(KeyValueStore kv) {
        NavigableMap<Integer, String> pools = new TreeMap<>();
        records(kv).forEach(record -> pools.put(record.pg().pool(), record.pool()));
        SkippingScan.pools(kv, Layout.META).forEach(id -> pools.putIfAbsent(id, id.toString()));
        ChunkStore.pools(kv).forEach(id -> pools.putIfAbsent(id, id.toString()));
        return pools;
    }

    /**
     * Reports the pool's objects to the sink. It then reads all chunks again, to find those whose records are lost,
     * unless {@code storeIsWhole} is set and no object seems to be missing.
     */
    public void run(boolean storeIsWhole) {
        new SkippingScan(kv, Layout.META, pool)
                .run(
                        this::onRecord,
                        gap -> report("the records of objects with hashes %s are unreadable".formatted(gap)));
        for (PgRecord copy : copies.values()) {
            long found = counts.getOrDefault(copy, 0L);
            if (copy.recovering()) {
                report("PG %s was in mid-recovery, so its objects may be missing or stale".formatted(copy.pg()));
            } else if (copy.totals().exact() && found != copy.totals().objects()) {
                report("PG %s counts %d objects, but has records of %d"
                        .formatted(copy.pg(), copy.totals().objects(), found));
            }
        }
        if (incomplete || !storeIsWhole) {
            // Unreadable data is reported with the object that needs it.
            chunks.salvage(this::onChunk);
        }
    }

    private void onRecord(byte[] key, byte[] value) {
        ObjectName name = Layout.nameInMetaKey(key);
        ObjectMeta meta = ObjectMeta.decode(value);
        Map.Entry<Long, PgRecord> copy = copies.floorEntry(name.hash());
        boolean covered = copy != null && HashRange.of(copy.getValue().pg()).contains(name.hash());
        if (copy != null && covered) {
            counts.merge(copy.getValue(), 1L, Long::sum);
        }
        sink.object(
                name.text(),
                meta.size(),
                out -> {
                    try {
                        OfflineStore.copy(reader, name, meta, out);
                    } catch (StorageException e) {
                        throw new IOException(e.getMessage(), e);
                    }
                },
                covered ? null : "its PG has no record here, so it may be left from a copy that was being removed");
    }

    private void onChunk(ObjectName name, byte @Nullable [] small) {
        if (name.equals(lastWithoutRecord) || hasRecord(name)) {
            return;
        }
        lastWithoutRecord = name;
        if (small == null) {
            sink.missing(name.text(), "its record is lost or its upload never finished; only chunks are left");
        } else {
            sink.object(
                    name.text(),
                    small.length,
                    out -> out.write(small),
                    "its record is lost, so only RocksDB's checksum vouches for its bytes");
        }
    }

    private boolean hasRecord(ObjectName name) {
        try {
            return reader.meta(name) != null;
        } catch (StorageException e) {
            return false;
        }
    }

    private void report(String finding) {
        incomplete = true;
        sink.finding(finding);
    }

    private static List<PgRecord> records(KeyValueStore kv) {
        try {
            return new OsdStore(kv).records();
        } catch (StorageException e) {
            // Each object is then reported as having no PG.
            return List.of();
        }
    }
}
