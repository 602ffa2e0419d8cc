package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * A copy's own summary, written with every batch so that opening lists nothing.
 *
 * @param recovering whether the copy is in mid-recovery, so that its log says nothing about its objects
 * @param tail the last version trimmed from the log
 * @param last the last version in the log, or the tail if it is empty
 */
record PgRecord(
        PgId pg, String pool, int height, boolean recovering, Version tail, Version last, long objects, long bytes) {
    private static final int FIXED_BYTES = 3 + 2 * Layout.VERSION_BYTES + 2 * Long.BYTES;

    static PgRecord decode(byte[] key, byte[] value) {
        ByteBuffer id = ByteBuffer.wrap(key, 1, Layout.HASH_PREFIX_BYTES);
        ByteBuffer in = ByteBuffer.wrap(value);
        PgId pg = PgId.of(id.getInt(), in.get(), id.getLong());
        int height = in.get();
        boolean recovering = in.get() != 0;
        Version tail = Layout.version(in);
        Version last = Layout.version(in);
        long objects = in.getLong();
        long bytes = in.getLong();
        return new PgRecord(
                pg,
                new String(Layout.rest(in), StandardCharsets.UTF_8),
                height,
                recovering,
                tail,
                last,
                objects,
                bytes);
    }

    byte[] encode() {
        byte[] name = pool.getBytes(StandardCharsets.UTF_8);
        ByteBuffer out = ByteBuffer.allocate(FIXED_BYTES + name.length)
                .put((byte) pg.bits())
                .put((byte) height)
                .put((byte) (recovering ? 1 : 0));
        return Layout.put(Layout.put(out, tail), last)
                .putLong(objects)
                .putLong(bytes)
                .put(name)
                .array();
    }
}
