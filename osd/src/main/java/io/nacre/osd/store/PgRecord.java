package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.Version;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * The summary of one copy of a PG. It is written with every batch, so that a copy can be opened without listing its
 * objects.
 *
 * @param recovering whether the copy is in mid-recovery, so that its log says nothing about its objects
 * @param tail the last version trimmed from the log
 * @param last the last version in the log, or the tail if it is empty
 * @param acknowledged the latest write that is known here to have been acknowledged
 */
record PgRecord(
        PgId pg,
        String pool,
        int height,
        boolean recovering,
        Version tail,
        Version last,
        Version acknowledged,
        Totals totals,
        ScrubStamp stamp) {
    /**
     * {@code exact} is false after a split, which only estimates the totals, and after a leaf was reset, since an
     * object may then have vanished without being subtracted.
     */
    record Totals(long objects, long bytes, boolean exact) {}

    private static final int FIXED_BYTES = 4 + 3 * Layout.VERSION_BYTES + 5 * Long.BYTES + 2 * Integer.BYTES;
    private static final int RECOVERING = 1;

    /** Clear in a record that release 0.1 wrote. */
    private static final int HAS_ACKNOWLEDGED = 2;

    static PgRecord empty(PgId pg, String pool, int height) {
        return new PgRecord(
                pg,
                pool,
                height,
                false,
                Version.ZERO,
                Version.ZERO,
                Version.ZERO,
                new Totals(0, 0, true),
                ScrubStamp.NEVER);
    }

    static PgRecord decode(byte[] key, byte[] value) {
        ByteBuffer id = ByteBuffer.wrap(key, 1, Layout.HASH_PREFIX_BYTES);
        ByteBuffer in = ByteBuffer.wrap(value);
        PgId pg = PgId.of(id.getInt(), in.get(), id.getLong());
        int height = in.get();
        int flags = in.get();
        Version tail = Layout.version(in);
        Version last = Layout.version(in);
        Version acknowledged = (flags & HAS_ACKNOWLEDGED) == 0 ? Version.ZERO : Layout.version(in);
        Totals totals = new Totals(in.getLong(), in.getLong(), in.get() != 0);
        ScrubStamp stamp = new ScrubStamp(in.getLong(), in.getLong(), in.getLong(), in.getInt(), in.getInt());
        return new PgRecord(
                pg,
                new String(Layout.rest(in), StandardCharsets.UTF_8),
                height,
                (flags & RECOVERING) != 0,
                tail,
                last,
                acknowledged,
                totals,
                stamp);
    }

    byte[] encode() {
        byte[] name = pool.getBytes(StandardCharsets.UTF_8);
        ByteBuffer out = ByteBuffer.allocate(FIXED_BYTES + name.length);
        out.put((byte) pg.bits()).put((byte) height).put((byte) (HAS_ACKNOWLEDGED | (recovering ? RECOVERING : 0)));
        Layout.put(Layout.put(Layout.put(out, tail), last), acknowledged);
        out.putLong(totals.objects).putLong(totals.bytes).put((byte) (totals.exact ? 1 : 0));
        out.putLong(stamp.sinceMillis()).putLong(stamp.shallowMillis()).putLong(stamp.deepMillis());
        return out.putInt(stamp.shallowFaults())
                .putInt(stamp.deepFaults())
                .put(name)
                .array();
    }
}
