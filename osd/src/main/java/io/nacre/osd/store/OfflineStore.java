package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Version;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.KeyValueStore;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads the store of an OSD that is not running. */
public final class OfflineStore {
    /** An object's bytes, checked as they are written out. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Takes the objects one by one. */
    public interface Visitor {
        void visit(String name, Version version, long size, Content content) throws IOException;
    }

    /** What a check of the whole store found. Only the first {@value #MAX_FAULTS} faults are named. */
    public record Verification(long objects, long bytes, List<String> faults) {}

    private static final int MAX_FAULTS = 1000;
    private static final int SLICE = 1024;

    private final KeyValueStore kv;
    private final OsdStore store;

    public OfflineStore(KeyValueStore kv) {
        this.kv = kv;
        this.store = new OsdStore(kv);
    }

    public List<String> pools() {
        return store.records().stream().map(PgRecord::pool).distinct().toList();
    }

    /** Those of a pool's PGs whose copy here is in mid-recovery. */
    public List<PgId> recovering(String pool) {
        return store.records().stream()
                .filter(record -> record.pool().equals(pool) && record.recovering())
                .map(PgRecord::pg)
                .toList();
    }

    /** The height of the tree of each of a pool's PGs that is here, in PG order. */
    public List<Integer> treeHeights(String pool) {
        return store.records().stream()
                .filter(record -> record.pool().equals(pool))
                .map(PgRecord::height)
                .toList();
    }

    /** Visits this replica's objects of a pool, without using the tree. */
    public void forEach(String pool, Visitor visitor) throws IOException {
        for (PgRecord record : store.records()) {
            if (record.pool().equals(pool)) {
                ObjectReader reader = store.reader(record.pg().pool());
                for (Walk walk = new Walk(record.pg()); walk.next(); ) {
                    for (ListedObject object : walk.slice) {
                        ObjectMeta meta = object.meta();
                        visitor.visit(
                                object.name().text(),
                                meta.version(),
                                meta.size(),
                                out -> copy(reader, object.name(), meta, out));
                    }
                }
            }
        }
    }

    /** Recomputes every checksum, tree and total. */
    public Verification verify() {
        List<String> faults = new ArrayList<>();
        long objects = 0;
        long bytes = 0;
        for (PgRecord record : store.records()) {
            Consumer<String> fault = what -> {
                if (faults.size() < MAX_FAULTS) {
                    faults.add("pool " + record.pool() + ", PG " + record.pg() + ": " + what);
                }
            };
            try {
                verify(store.open(record), fault);
            } catch (CorruptionException e) {
                fault.accept(String.valueOf(e.getMessage()));
            }
            objects += record.totals().objects();
            bytes += record.totals().bytes();
        }
        return new Verification(objects, bytes, faults);
    }

    /** Describes the first {@value #MAX_FAULTS} stored chunks that no object and no staged run names. */
    public List<String> unnamedChunks() {
        List<String> found = new ArrayList<>();
        for (int pool : ChunkStore.pools(kv)) {
            new ChunkStore(kv, pool).list(Layout.before(pool, 0), -1L, new ChunkStore.Visitor() {
                @Override
                public boolean small(ObjectName name) {
                    return references(name).namesSmall() || note("bytes of " + name);
                }

                @Override
                public boolean chunk(ObjectName name, Version stamp, int index) {
                    return references(name).names(stamp, index)
                            || note("chunk %d of %s, stamped %s".formatted(index, name, stamp));
                }

                private ChunkReferences references(ObjectName name) {
                    return new ChunkReferences(store.reader(pool), new Staging(kv, pool), name);
                }

                private boolean note(String chunk) {
                    return found.size() < MAX_FAULTS && found.add(chunk);
                }
            });
        }
        return found;
    }

    private void verify(PgStore copy, Consumer<String> fault) {
        long objects = 0;
        long bytes = 0;
        for (Walk walk = new Walk(copy.pg()); walk.next(); ) {
            for (ListedObject object : walk.slice) {
                objects++;
                bytes += object.meta().size();
                try {
                    check(copy.reader(), object.name(), object.meta());
                } catch (DamageException e) {
                    fault.accept(String.valueOf(e.getMessage()));
                }
            }
        }
        try (TreeScan scan = copy.scan(HashRange.of(copy.pg()), copy.tree().height())) {
            while (!scan.advance(SLICE)) {}
            scan.drifts().forEach(drift -> fault.accept("leaf " + drift.leaf() + " does not match its objects"));
        }
        if (copy.totalsAreExact() && (objects != copy.objects() || bytes != copy.bytes())) {
            fault.accept("it holds %d objects of %d bytes, but its record says %d of %d"
                    .formatted(objects, bytes, copy.objects(), copy.bytes()));
        }
    }

    /** Reads every stored byte, and no hole. */
    private static void check(ObjectReader reader, ObjectName name, ObjectMeta meta) throws DamageException {
        if (meta.isSmall()) {
            reader.state(name, meta);
            return;
        }
        Manifest manifest = reader.manifest(name, meta);
        for (int index = manifest.next(0); index != Manifest.END; index = manifest.next(index + 1)) {
            reader.chunk(name, index, manifest.stamp(index), manifest.crc(index));
        }
    }

    static void copy(ObjectReader reader, ObjectName name, ObjectMeta meta, OutputStream out) throws IOException {
        CRC32C crc = new CRC32C();
        try {
            long offset = 0;
            do {
                byte[] data =
                        reader.read(name, meta, offset, (int) Math.min(Limits.MAX_PAYLOAD_BYTES, meta.size() - offset));
                crc.update(data);
                out.write(data);
                offset += data.length;
            } while (offset < meta.size());
            if ((int) crc.getValue() != meta.crc()) {
                throw new DamageException(name, "its data does not match its checksum");
            }
        } catch (DamageException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** A PG's objects, a slice at a time. */
    private final class Walk {
        private final PgId pg;
        private final List<ListedObject> slice = new ArrayList<>();
        private @Nullable HashRange rest;

        Walk(PgId pg) {
            this.pg = pg;
            this.rest = HashRange.of(pg);
        }

        boolean next() {
            HashRange range = rest;
            if (range == null) {
                return false;
            }
            slice.clear();
            try (MetaCursor cursor = new MetaCursor(kv, pg.pool(), range)) {
                rest = range.after(cursor.list(range, SLICE, slice));
            }
            return true;
        }
    }
}
