package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Column;
import io.nacre.storage.extent.ExtentRecords;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The columns and their keys. Numbers are big-endian, so that keys sort by pool and then by unsigned hash. */
public final class Layout {
    public static final int FORMAT_VERSION = 2;

    static final Column STATE = new Column("state", Column.Use.JOURNAL);
    static final Column META = new Column("meta", Column.Use.INDEX);
    static final Column MANIFEST = new Column("manifest", Column.Use.INDEX);
    static final Column STAGED = new Column("staged", Column.Use.JOURNAL);
    static final Column TREE = new Column("tree", Column.Use.SCATTERED);
    static final Column LOG = new Column("log", Column.Use.JOURNAL);

    public static final List<Column> COLUMNS = Stream.of(
                    List.of(STATE, META),
                    ChunkStore.columns(),
                    List.of(MANIFEST, STAGED, TREE, LOG, ExtentRecords.COLUMN))
            .flatMap(List::stream)
            .toList();

    static final int VERSION_BYTES = Integer.BYTES + Long.BYTES;
    static final int HASH_PREFIX_BYTES = Integer.BYTES + Long.BYTES;
    static final byte PG_TAG = 'P';

    private Layout() {}

    static byte[] identityKey() {
        return new byte[] {'I'};
    }

    static byte[] bootsKey() {
        return new byte[] {'B'};
    }

    static byte[] mapKey() {
        return new byte[] {'M'};
    }

    static byte[] mapDeltaKey() {
        return new byte[] {'D'};
    }

    static byte[] generationKey() {
        return new byte[] {'G'};
    }

    static byte[] erasureKey(long number) {
        return ByteBuffer.allocate(1 + Long.BYTES)
                .put((byte) 'E')
                .putLong(number)
                .array();
    }

    static long numberInErasureKey(byte[] key) {
        return ByteBuffer.wrap(key).getLong(1);
    }

    static byte[] pgKey(PgId pg) {
        return stateKey(PG_TAG, pg);
    }

    static byte[] historyKey(PgId pg) {
        return stateKey((byte) 'H', pg);
    }

    private static byte[] stateKey(byte tag, PgId pg) {
        return ByteBuffer.allocate(1 + HASH_PREFIX_BYTES)
                .put(tag)
                .putInt(pg.pool())
                .putLong(pg.firstHash())
                .array();
    }

    /** Sorts before every object with this hash. */
    static byte[] before(int pool, long hash) {
        return ByteBuffer.allocate(HASH_PREFIX_BYTES).putInt(pool).putLong(hash).array();
    }

    /** Sorts after every object with this hash. */
    static byte[] after(int pool, long hash) {
        return hash == -1L ? before(pool + 1, 0) : before(pool, hash + 1);
    }

    static byte[] metaKey(int pool, ObjectName name) {
        return ByteBuffer.allocate(HASH_PREFIX_BYTES + name.bytes().length)
                .putInt(pool)
                .putLong(name.hash())
                .put(name.bytes())
                .array();
    }

    static ObjectName nameInMetaKey(byte[] key) {
        return new ObjectName(
                Arrays.copyOfRange(key, HASH_PREFIX_BYTES, key.length),
                ByteBuffer.wrap(key).getLong(Integer.BYTES));
    }

    /** The key of a one-chunk object's data, and the prefix of every other key that belongs to the object. */
    static byte[] objectKey(int pool, ObjectName name) {
        return objectPrefix(pool, name, 0).array();
    }

    static byte[] objectEnd(int pool, ObjectName name) {
        return objectPrefix(pool, name, 1).put((byte) 0xff).array();
    }

    static byte[] chunkKey(int pool, ObjectName name, Version stamp, int index) {
        return put(objectPrefix(pool, name, VERSION_BYTES + Integer.BYTES), stamp)
                .putInt(index)
                .array();
    }

    /** Reads what {@link #objectKey} wrote. */
    static ObjectName object(ByteBuffer in) {
        long hash = in.position(in.position() + Integer.BYTES).getLong();
        byte[] name = new byte[Short.toUnsignedInt(in.getShort())];
        in.get(name);
        return new ObjectName(name, hash);
    }

    static byte[] pageTableKey(int pool, ObjectName name) {
        return objectKey(pool, name);
    }

    static byte[] pageKey(int pool, ObjectName name, int page) {
        return objectPrefix(pool, name, Integer.BYTES).putInt(page).array();
    }

    static byte[] leafKey(int pool, int depth, long firstHash) {
        return ByteBuffer.allocate(HASH_PREFIX_BYTES + 1)
                .putInt(pool)
                .put((byte) depth)
                .putLong(firstHash)
                .array();
    }

    static byte[] logKey(PgId pg, long counter) {
        return ByteBuffer.allocate(HASH_PREFIX_BYTES + Long.BYTES)
                .putInt(pg.pool())
                .putLong(pg.firstHash())
                .putLong(counter)
                .array();
    }

    static ByteBuffer put(ByteBuffer out, Version version) {
        return out.putInt(version.interval()).putLong(version.counter());
    }

    static Version version(ByteBuffer in) {
        return new Version(in.getInt(), in.getLong());
    }

    static byte[] rest(ByteBuffer in) {
        byte[] rest = new byte[in.remaining()];
        in.get(rest);
        return rest;
    }

    private static ByteBuffer objectPrefix(int pool, ObjectName name, int spare) {
        byte[] bytes = name.bytes();
        return ByteBuffer.allocate(HASH_PREFIX_BYTES + Short.BYTES + bytes.length + spare)
                .putInt(pool)
                .putLong(name.hash())
                .putShort((short) bytes.length)
                .put(bytes);
    }
}
