package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.StoreProgress;
import io.nacre.protocol.stored.FieldReader;
import io.nacre.protocol.stored.FieldWriter;
import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.StorageException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** An OSD's whole store: its identity and its copies of PGs. */
public final class OsdStore {
    private final KeyValueStore kv;
    private final ChunkEraser eraser;

    public OsdStore(KeyValueStore kv) {
        this(kv, ChunkEraser.Pace.DEFAULT);
    }

    public OsdStore(KeyValueStore kv, ChunkEraser.Pace erasing) {
        this.kv = kv;
        this.eraser = new ChunkEraser(kv, erasing);
    }

    /** It serves the copies that this instance opens or creates, so only one instance may change copies. */
    public ChunkEraser eraser() {
        return eraser;
    }

    /**
     * Returns the store's random identity (rule 5). A blank store is given a new one, which the caller must sync before
     * it tells anybody.
     *
     * @throws StorageException if the store belongs to another OSD or cluster
     */
    public long claim(long clusterId, int osd, RandomGenerator random) {
        byte[] value = kv.get(Layout.STATE, Layout.identityKey());
        if (value == null) {
            value = ByteBuffer.allocate(2 * Long.BYTES + Integer.BYTES)
                    .putLong(clusterId)
                    .putInt(osd)
                    .putLong(random.nextLong())
                    .array();
            kv.write(new Batch().put(Layout.STATE, Layout.identityKey(), value));
        }
        requireOwner(clusterId, osd);
        return ByteBuffer.wrap(value).getLong(Long.BYTES + Integer.BYTES);
    }

    /** Throws if the store belongs to another OSD or cluster. It changes nothing, and accepts a blank store. */
    public void requireOwner(long clusterId, int osd) {
        byte[] value = kv.get(Layout.STATE, Layout.identityKey());
        if (value == null) {
            return;
        }
        ByteBuffer in = ByteBuffer.wrap(value);
        long storedCluster = in.getLong();
        int storedOsd = in.getInt();
        if (storedCluster != clusterId || storedOsd != osd) {
            throw new StorageException(("this directory holds osd.%d of cluster %016x, not osd.%d of cluster %016x; "
                            + "give the OSD its own directory, or an empty one")
                    .formatted(storedOsd, storedCluster, osd, clusterId));
        }
    }

    /** The boots that the store remembers, oldest first. They show whether it has gone back in time (rule 12). */
    public List<StoreProgress> boots() {
        byte[] value = kv.get(Layout.STATE, Layout.bootsKey());
        return value == null
                ? List.of()
                : FieldReader.whole(value, in -> in.list(() -> new StoreProgress(in.i64(), in.i64())));
    }

    public void saveBoots(List<StoreProgress> boots) {
        byte[] value = new FieldWriter()
                .list(boots, (out, boot) -> out.i64(boot.boot()).i64(boot.counter()))
                .toBytes();
        kv.write(new Batch().put(Layout.STATE, Layout.bootsKey(), value));
    }

    /** The latest interval in which any copy was written, or 0. */
    public int newestInterval() {
        return records().stream()
                .mapToInt(record -> record.last().interval())
                .max()
                .orElse(0);
    }

    /** Opens every copy from its record and its leaves. No object is listed. */
    public List<PgStore> open() {
        return records().stream().map(this::open).toList();
    }

    /** An empty copy. Nothing is stored until its first commit. */
    public PgStore create(PgId pg, String poolName, int height) {
        return new PgStore(kv, eraser, PgRecord.empty(pg, poolName, height), new PgTree(pg, height));
    }

    /** Reads a pool's objects, in whichever of its PGs they are. */
    public ObjectReader reader(int pool) {
        return new ObjectReader(kv, pool, new ChunkStore(kv, pool));
    }

    public MetaCursor list(int pool, HashRange bounds) {
        return new MetaCursor(kv, pool, bounds);
    }

    /** Replaces a copy by its children, in order. */
    public List<PgStore> split(PgStore parent, int bits, int idsKept) {
        return PgSplit.apply(kv, parent, bits, idsKept);
    }

    /** Replaces copies by the one PG that the merge at this epoch made of them. */
    public PgStore merge(List<PgStore> copies, PgId pg, boolean member, int epoch, int idsKept) {
        return PgMerge.apply(kv, copies, pg, member, epoch, idsKept);
    }

    PgStore open(PgRecord record) {
        return new PgStore(kv, eraser, record, PgTree.load(kv, record.pg(), record.height()));
    }

    List<PgRecord> records() {
        List<PgRecord> records = new ArrayList<>();
        try (Cursor cursor = kv.scan(Layout.STATE, new byte[] {Layout.PG_TAG}, new byte[] {Layout.PG_TAG + 1})) {
            for (; cursor.valid(); cursor.next()) {
                records.add(PgRecord.decode(cursor.key(), cursor.value()));
            }
        }
        return records;
    }
}
