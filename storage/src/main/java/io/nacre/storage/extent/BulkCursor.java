package io.nacre.storage.extent;

import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.util.Arrays;
import java.util.function.Function;

/** Walks a column's values, whether they lie among the records or in extents. It reads an extent only when asked. */
final class BulkCursor implements Cursor {
    private final Cursor inline;
    private final Cursor addresses;
    private final Function<Extent, byte[]> reader;

    BulkCursor(KeyValueStore records, Column column, byte[] from, byte[] to, Function<Extent, byte[]> reader) {
        this.reader = reader;
        inline = records.scan(column, from, to);
        try {
            addresses =
                    records.scan(ExtentRecords.COLUMN, ExtentRecords.addressKey(from), ExtentRecords.addressKey(to));
        } catch (RuntimeException e) {
            inline.close();
            throw e;
        }
    }

    @Override
    public void seek(byte[] key) {
        inline.seek(key);
        addresses.seek(ExtentRecords.addressKey(key));
    }

    @Override
    public boolean valid() {
        return inline.valid() || addresses.valid();
    }

    @Override
    public void next() {
        (isOnExtent() ? addresses : inline).next();
    }

    @Override
    public byte[] key() {
        return isOnExtent() ? keyOfExtent() : inline.key();
    }

    @Override
    public byte[] value() {
        return isOnExtent() ? reader.apply(ExtentRecords.decodeOne(addresses.value())) : inline.value();
    }

    @Override
    public void close() {
        inline.close();
        addresses.close();
    }

    private boolean isOnExtent() {
        return addresses.valid() && (!inline.valid() || Arrays.compareUnsigned(keyOfExtent(), inline.key()) < 0);
    }

    private byte[] keyOfExtent() {
        byte[] tagged = addresses.key();
        return Arrays.copyOfRange(tagged, 1, tagged.length);
    }
}
