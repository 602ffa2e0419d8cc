package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ScrubStamp;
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
        PgId pg,
        String pool,
        int height,
        boolean recovering,
        Version tail,
        Version last,
        Totals totals,
        ScrubStamp stamp) {
    /** {@code exact} is false after a split, or after a leaf was reset: an object may have vanished uncounted. */
    record Totals(long objects, long bytes, boolean exact) {}

    private static final int FIXED_BYTES = 4 + 2 * Layout.VERSION_BYTES + 5 * Long.BYTES + 2 * Integer.BYTES;

    static PgRecord empty(PgId pg, String pool, int height) {
        return new PgRecord(
                pg, pool, height, false, Version.ZERO, Version.ZERO, new Totals(0, 0, true), ScrubStamp.NEVER);
    }

    static PgRecord decode(byte[] key, byte[] value) {
        ByteBuffer id = ByteBuffer.wrap(key, 1, Layout.HASH_PREFIX_BYTES);
        ByteBuffer in = ByteBuffer.wrap(value);
        PgId pg = PgId.of(id.getInt(), in.get(), id.getLong());
        int height = in.get();
        boolean recovering = in.get() != 0;
        Version tail = Layout.version(in);
        Version last = Layout.version(in);
        Totals totals = new Totals(in.getLong(), in.getLong(), in.get() != 0);
        ScrubStamp stamp = new ScrubStamp(in.getLong(), in.getLong(), in.getLong(), in.getInt(), in.getInt());
        return new PgRecord(
                pg, new String(Layout.rest(in), StandardCharsets.UTF_8), height, recovering, tail, last, totals, stamp);
    }

    byte[] encode() {
        byte[] name = pool.getBytes(StandardCharsets.UTF_8);
        ByteBuffer out = ByteBuffer.allocate(FIXED_BYTES + name.length);
        out.put((byte) pg.bits()).put((byte) height).put((byte) (recovering ? 1 : 0));
        Layout.put(Layout.put(out, tail), last);
        out.putLong(totals.objects).putLong(totals.bytes).put((byte) (totals.exact ? 1 : 0));
        out.putLong(stamp.sinceMillis()).putLong(stamp.shallowMillis()).putLong(stamp.deepMillis());
        return out.putInt(stamp.shallowFaults())
                .putInt(stamp.deepFaults())
                .put(name)
                .array();
    }
}
