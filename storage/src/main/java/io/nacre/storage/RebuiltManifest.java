package io.nacre.storage;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;

/**
 * Writes a RocksDB manifest for whatever table and blob files are left, as RocksDB's own repair does, which its Java API
 * lacks. Every table goes to level 0 and claims all keys. So only an iterator, which goes by sequence numbers, is sure
 * to find a key's newest value.
 */
final class RebuiltManifest {
    /** {@code oldestSeconds} is when its oldest data was first flushed. */
    record Table(long number, long bytes, long family, long oldestSeconds) {}

    // The tags of RocksDB's version edits.
    private static final int LOG_NUMBER = 2;
    private static final int NEXT_FILE_NUMBER = 3;
    private static final int LAST_SEQUENCE = 4;
    private static final int NEW_TABLE = 103;
    private static final int FAMILY = 200;
    private static final int NEW_FAMILY = 201;
    private static final int NEW_BLOB_FILE = 400;
    private static final int TABLE_END = 1;
    private static final int TABLE_OLDEST_BLOB_FILE = 4;
    private static final int TABLE_EPOCH = 13;
    private static final int BLOB_FILE_END = 0;

    private static final long ABOVE_ALL_NUMBERS = 1L << 55;
    private static final int GREATEST_KEY_BYTES = 32;
    private static final String NAME = "MANIFEST-000001";

    private RebuiltManifest() {}

    /** RocksDB numbered the families from 1 in the order of the columns. */
    static void write(Path dir, List<Column> columns, Collection<Table> tables, NavigableMap<Long, Path> blobs)
            throws IOException {
        List<Edit> edits = new ArrayList<>();
        edits.add(new Edit()
                .numbers(LOG_NUMBER, 0, NEXT_FILE_NUMBER, ABOVE_ALL_NUMBERS, LAST_SEQUENCE, ABOVE_ALL_NUMBERS));
        for (int family = 1; family <= columns.size(); family++) {
            Column column = columns.get(family - 1);
            edits.add(new Edit()
                    .numbers(FAMILY, family, LOG_NUMBER, 0, NEW_FAMILY)
                    .bytes(column.name().getBytes(StandardCharsets.UTF_8)));
            if (column.use() == Column.Use.BULK) {
                for (var blob : blobs.entrySet()) {
                    // One blob of the file's size, and no checksum of the whole file.
                    edits.add(new Edit()
                            .numbers(FAMILY, family, NEW_BLOB_FILE, blob.getKey(), 1, Files.size(blob.getValue()) + 1)
                            .numbers(0, 0, BLOB_FILE_END));
                }
            }
        }
        // A range deletion hides the keys of every table with a lower epoch.
        int epoch = 0;
        for (Table table : tables.stream()
                .sorted(Comparator.comparingLong(Table::oldestSeconds).thenComparingLong(Table::number))
                .toList()) {
            Edit edit = new Edit()
                    .numbers(FAMILY, table.family, NEW_TABLE, 0, table.number, table.bytes)
                    .bytes(internalKey(0, (byte) 0xff))
                    .bytes(internalKey(GREATEST_KEY_BYTES, (byte) 0))
                    .numbers(0, ABOVE_ALL_NUMBERS, TABLE_EPOCH)
                    .bytes(new Edit().numbers(++epoch).encoded());
            if (!blobs.isEmpty() && columns.get((int) table.family - 1).use() == Column.Use.BULK) {
                edit.numbers(TABLE_OLDEST_BLOB_FILE)
                        .bytes(new Edit().numbers(blobs.firstKey()).encoded());
            }
            edits.add(edit.numbers(TABLE_END));
        }
        RecordFile.write(dir.resolve(NAME), edits.stream().map(Edit::encoded).toList());
        Files.writeString(dir.resolve(StoreFiles.CURRENT), NAME + "\n");
    }

    /** A key of bytes 0xff, the type of a plain value, and a sequence number of 7 equal bytes. */
    private static byte[] internalKey(int keyBytes, byte sequenceByte) {
        byte[] key = new byte[keyBytes + Long.BYTES];
        Arrays.fill(key, 0, keyBytes, (byte) 0xff);
        key[keyBytes] = 1;
        Arrays.fill(key, keyBytes + 1, key.length, sequenceByte);
        return key;
    }

    private static final class Edit {
        private final ByteArrayOutputStream out = new ByteArrayOutputStream();

        /** As varints. */
        Edit numbers(long... values) {
            for (long value : values) {
                long rest = value;
                for (; rest >= 0x80; rest >>>= 7) {
                    out.write((int) rest | 0x80);
                }
                out.write((int) rest);
            }
            return this;
        }

        Edit bytes(byte[] value) {
            numbers(value.length);
            out.writeBytes(value);
            return this;
        }

        byte[] encoded() {
            return out.toByteArray();
        }
    }
}
