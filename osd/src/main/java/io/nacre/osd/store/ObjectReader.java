package io.nacre.osd.store;

import io.nacre.merkle.Crc;
import io.nacre.protocol.object.Version;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one pool's objects. All data that it returns has been checked against its checksum. */
public final class ObjectReader {
    private static final Logger LOG = LoggerFactory.getLogger(ObjectReader.class);

    private final KeyValueStore kv;
    private final int pool;
    private final ChunkStore chunks;

    ObjectReader(KeyValueStore kv, int pool, ChunkStore chunks) {
        this.kv = kv;
        this.pool = pool;
        this.chunks = chunks;
    }

    public @Nullable ObjectMeta meta(ObjectName name) {
        byte[] value = kv.get(Layout.META, Layout.metaKey(pool, name));
        return value == null ? null : ObjectMeta.decode(value);
    }

    public List<@Nullable ObjectMeta> metas(List<ObjectName> names) {
        List<byte[]> keys = new ArrayList<>(names.size());
        for (ObjectName name : names) {
            keys.add(Layout.metaKey(pool, name));
        }
        List<@Nullable ObjectMeta> metas = new ArrayList<>(names.size());
        for (byte[] value : kv.getAll(Layout.META, keys)) {
            metas.add(value == null ? null : ObjectMeta.decode(value));
        }
        return metas;
    }

    /** The object as another OSD needs it. */
    public ObjectState state(ObjectName name, @Nullable ObjectMeta meta) throws DamageException {
        if (meta == null) {
            return new ObjectState(name.bytes(), null, new byte[0]);
        }
        return new ObjectState(
                name.bytes(),
                meta.encode(),
                meta.isSmall()
                        ? chunks.readSmall(name, meta.crc())
                        : manifest(name, meta).encode());
    }

    /** The whole manifest of a large object. */
    public Manifest manifest(ObjectName name, ObjectMeta meta) throws DamageException {
        return pages(name, meta).whole();
    }

    /** The manifest of a large object, for a caller that needs only parts of it. */
    public StoredManifest pages(ObjectName name, ObjectMeta meta) {
        return new StoredManifest(kv, pool, name, meta);
    }

    @Nullable
    StoredManifest pagesIfLarge(ObjectName name, @Nullable ObjectMeta meta) {
        return meta == null || meta.isSmall() ? null : pages(name, meta);
    }

    /** The bytes from {@code offset} on, which must lie within the object. */
    public byte[] read(ObjectName name, ObjectMeta meta, long offset, int length) throws DamageException {
        if (meta.isSmall()) {
            byte[] data = chunks.readSmall(name, meta.crc());
            return length == data.length ? data : Arrays.copyOfRange(data, (int) offset, (int) offset + length);
        }
        return read(pages(name, meta), offset, length);
    }

    byte[] read(StoredManifest manifest, long offset, int length) throws DamageException {
        ChunkGrid grid = manifest.meta().grid();
        byte[] out = new byte[length];
        for (int done = 0; done < length; ) {
            int index = grid.indexOf(offset + done);
            Manifest page = manifest.around(index);
            int skip = (int) (offset + done - grid.start(index));
            int count = Math.min(length - done, grid.length(index) - skip);
            if (page.next(index) == index) {
                byte[] chunk = chunks.read(manifest.name(), page.stamp(index), index, page.crc(index));
                System.arraycopy(chunk, skip, out, done, count);
            }
            done += count;
        }
        return out;
    }

    /** The other methods wait for the disk. This one does not, so it is for all that reads much. */
    public ChunkFetch fetch(List<ChunkFetch.Wanted> wanted) {
        return chunks.fetch(wanted);
    }

    /** The CRC32C of the object's first bytes. It reads at most one chunk. */
    public int prefixCrc(ObjectName name, ObjectMeta meta, long length) throws DamageException {
        if (length == meta.size()) {
            return meta.crc();
        }
        ChunkGrid grid = meta.grid();
        int whole = grid.indexOf(length);
        int rest = (int) (length - grid.start(whole));
        int crc = whole == 0 ? 0 : pages(name, meta).prefixCrc(whole);
        return Crc.CRC32C.concat(crc, Chunk.crc(read(name, meta, grid.start(whole), rest)), rest);
    }

    public Chunk chunk(ObjectName name, int index, Version stamp, int crc) throws DamageException {
        return new Chunk(index, stamp, crc, Payload.of(chunks.read(name, stamp, index, crc)));
    }

    /** A chunk that the manifest lists. */
    public Chunk chunk(StoredManifest manifest, int index) throws DamageException {
        Manifest page = manifest.around(index);
        return chunk(manifest.name(), index, page.stamp(index), page.crc(index));
    }

    /** Those of a large object's chunks that can be read and match their checksums. */
    public List<Chunk> goodChunks(ObjectName name, int[] indexes) {
        StoredManifest manifest = pagesIfLarge(name, meta(name));
        List<Chunk> good = new ArrayList<>();
        for (int index : indexes) {
            try {
                if (manifest != null && manifest.around(index).next(index) == index) {
                    good.add(chunk(manifest, index));
                }
            } catch (DamageException e) {
                LOG.error("{}", e.getMessage());
            }
        }
        return good;
    }
}
