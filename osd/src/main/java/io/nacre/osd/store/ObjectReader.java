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
                        : manifest(name, meta).bytes());
    }

    public Manifest manifest(ObjectName name, ObjectMeta meta) throws DamageException {
        Manifest manifest = storedManifest(name, meta);
        if (!manifest.describes(meta)) {
            throw new DamageException(name, "its chunks' checksums do not add up to its own");
        }
        return manifest;
    }

    /** The bytes from {@code offset} on, which must lie within the object. */
    public byte[] read(ObjectName name, ObjectMeta meta, long offset, int length) throws DamageException {
        if (meta.isSmall()) {
            byte[] data = chunks.readSmall(name, meta.crc());
            return length == data.length ? data : Arrays.copyOfRange(data, (int) offset, (int) offset + length);
        }
        ChunkGrid grid = meta.grid();
        byte[] out = new byte[length];
        Manifest page = Manifest.EMPTY;
        for (int done = 0; done < length; ) {
            int index = grid.indexOf(offset + done);
            int slot = index % Manifest.PAGE_ENTRIES;
            if (done == 0 || slot == 0) {
                page = new Manifest(page(name, index / Manifest.PAGE_ENTRIES));
            }
            if (slot >= page.count()) {
                throw new DamageException(name, "its chunk list lacks chunk " + index);
            }
            int skip = (int) (offset + done - grid.start(index));
            int count = Math.min(length - done, grid.length(index) - skip);
            if (!page.isHole(slot)) {
                System.arraycopy(chunks.read(name, page.stamp(slot), index, page.crc(slot)), skip, out, done, count);
            }
            done += count;
        }
        return out;
    }

    /** The CRC32C of the object's first bytes. It reads at most one chunk. */
    public int prefixCrc(ObjectName name, ObjectMeta meta, long length) throws DamageException {
        if (length == meta.size()) {
            return meta.crc();
        }
        ChunkGrid grid = meta.grid();
        int whole = grid.indexOf(length);
        int rest = (int) (length - grid.start(whole));
        int crc = whole == 0 ? 0 : manifest(name, meta).compose(grid, whole);
        return Crc.CRC32C.concat(crc, Chunk.crc(read(name, meta, grid.start(whole), rest)), rest);
    }

    public Chunk chunk(ObjectName name, int index, Version stamp, int crc) throws DamageException {
        return new Chunk(index, stamp, crc, Payload.of(chunks.read(name, stamp, index, crc)));
    }

    /** Those of a large object's chunks that can be read and match their checksums. */
    public List<Chunk> goodChunks(ObjectName name, int[] indexes) {
        Manifest manifest = storedManifest(name, meta(name));
        List<Chunk> good = new ArrayList<>();
        for (int index : indexes) {
            try {
                if (index < manifest.count()) {
                    good.add(chunk(name, index, manifest.stamp(index), manifest.crc(index)));
                }
            } catch (DamageException e) {
                LOG.error("{}", e.getMessage());
            }
        }
        return good;
    }

    /** The manifest as it is stored, without any check. A lost page reads as holes. */
    Manifest storedManifest(ObjectName name, @Nullable ObjectMeta meta) {
        if (meta == null || meta.isSmall()) {
            return Manifest.EMPTY;
        }
        Manifest manifest = new Manifest(new byte[meta.grid().count() * Manifest.ENTRY_BYTES]);
        for (int i = 0; i < manifest.pages(); i++) {
            byte[] page = page(name, i);
            int at = i * Manifest.PAGE_ENTRIES * Manifest.ENTRY_BYTES;
            System.arraycopy(page, 0, manifest.bytes(), at, Math.min(page.length, manifest.bytes().length - at));
        }
        return manifest;
    }

    private byte[] page(ObjectName name, int page) {
        byte[] value = kv.get(Layout.MANIFEST, Layout.pageKey(pool, name, page));
        return value == null ? new byte[0] : value;
    }
}
