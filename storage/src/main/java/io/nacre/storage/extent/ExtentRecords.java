package io.nacre.storage.extent;

import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The records that say where extents lie and which are free. docs/internals/extents.md has the layout. */
public final class ExtentRecords {
    public static final Column COLUMN = new Column("extents", Column.Use.INDEX);

    static final byte ADDRESS = 'A';
    static final byte FREED = 'F';
    static final byte FILE = 'U';
    static final byte[] LAST_FILE = {'N'};
    static final byte[] COPY_MARK = {'W'};

    private ExtentRecords() {}

    /** The key of the record that holds a value's {@link Extent}. */
    public static byte[] addressKey(byte[] key) {
        byte[] tagged = new byte[1 + key.length];
        tagged[0] = ADDRESS;
        System.arraycopy(key, 0, tagged, 1, key.length);
        return tagged;
    }

    static byte[] freedKey(long number) {
        return ByteBuffer.allocate(1 + Long.BYTES).put(FREED).putLong(number).array();
    }

    static byte[] fileKey(int file) {
        return ByteBuffer.allocate(1 + Integer.BYTES).put(FILE).putInt(file).array();
    }

    static byte[] encode(long number) {
        return ByteBuffer.allocate(Long.BYTES).putLong(number).array();
    }

    static byte[] encode(List<Extent> extents) {
        ByteBuffer out = ByteBuffer.allocate(extents.size() * Extent.ENCODED_BYTES);
        extents.forEach(extent -> extent.encode(out));
        return out.array();
    }

    static Extent decodeOne(byte[] value) {
        return Extent.decode(ByteBuffer.wrap(value));
    }

    static List<Extent> decodeAll(byte[] value) {
        List<Extent> extents = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(value); in.hasRemaining(); ) {
            extents.add(Extent.decode(in));
        }
        return extents;
    }

    static Cursor scan(KeyValueStore records, byte tag) {
        return records.scan(COLUMN, new byte[] {tag}, new byte[] {(byte) (tag + 1)});
    }
}
