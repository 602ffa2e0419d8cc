package io.nacre.storage.extent;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Turns one batch into records: each large value becomes an extent and its address, and what it replaces is released. */
final class ExtentPlacement {
    private final KeyValueStore records;
    private final FileTable table;
    private final Batch out = new Batch();
    private final List<Extent> released = new ArrayList<>();
    private final Map<Extent, ByteBuffer> appended = new LinkedHashMap<>();

    /** The address keys that the batch has changed so far, which the records do not show yet. */
    private final NavigableMap<byte[], Optional<Extent>> touched = new TreeMap<>(Arrays::compareUnsigned);

    ExtentPlacement(KeyValueStore records, FileTable table) {
        this.records = records;
        this.table = table;
    }

    Batch records() {
        return out;
    }

    List<Extent> released() {
        return released;
    }

    Map<Extent, ByteBuffer> appended() {
        return appended;
    }

    void add(Batch.Change change, boolean mayAppend) {
        if (change instanceof Batch.PutLarge large) {
            if (mayAppend) {
                append(large);
            } else {
                byte[] value = new byte[large.value().remaining()];
                large.value().duplicate().get(value);
                add(new Batch.Put(large.column(), large.key(), value), false);
            }
            return;
        }
        if (change.column().use() != Column.Use.BULK) {
            out.add(change);
        } else if (change instanceof Batch.DeleteRange range) {
            releaseAll(ExtentRecords.addressKey(range.from()), ExtentRecords.addressKey(range.to()));
            out.add(change);
        } else if (change instanceof Batch.KeyChange single) {
            byte[] key = ExtentRecords.addressKey(single.key());
            boolean wasExtent = release(key);
            touched.put(key, Optional.empty());
            if (wasExtent) {
                out.delete(ExtentRecords.COLUMN, key);
            }
            if (!wasExtent || change instanceof Batch.Put) {
                out.add(change);
            }
        }
    }

    private void append(Batch.PutLarge large) {
        byte[] key = ExtentRecords.addressKey(large.key());
        boolean changed = touched.containsKey(key);
        if (!release(key) && (changed || isAmongRecords(large))) {
            out.delete(large.column(), large.key());
        }
        Extent extent = table.allocate(large.value().remaining());
        appended.put(extent, large.value());
        touched.put(key, Optional.of(extent));
        out.put(ExtentRecords.COLUMN, key, ExtentRecords.encode(List.of(extent)));
    }

    /** A needless deletion would slow scans, and would count as garbage that is worth a compaction. */
    private boolean isAmongRecords(Batch.PutLarge large) {
        try {
            return records.get(large.column(), large.key()) != null;
        } catch (CorruptionException e) {
            return true;
        }
    }

    private boolean release(byte[] key) {
        Optional<Extent> old = touched.get(key);
        if (old == null) {
            old = Optional.ofNullable(records.get(ExtentRecords.COLUMN, key)).map(ExtentRecords::decodeOne);
        }
        if (old.isPresent()) {
            release(key, old.get());
        }
        return old.isPresent();
    }

    private void release(byte[] key, Extent extent) {
        touched.put(key, Optional.empty());
        table.release(extent);
        released.add(extent);
    }

    private void releaseAll(byte[] from, byte[] to) {
        if (Arrays.compareUnsigned(from, to) >= 0) {
            return;
        }
        int before = released.size();
        try (Cursor cursor = records.scan(ExtentRecords.COLUMN, from, to)) {
            for (; cursor.valid(); cursor.next()) {
                touched.putIfAbsent(cursor.key(), Optional.of(ExtentRecords.decodeOne(cursor.value())));
            }
        }
        for (byte[] key : List.copyOf(touched.subMap(from, to).keySet())) {
            release(key);
        }
        if (released.size() > before) {
            out.deleteRange(ExtentRecords.COLUMN, from, to);
        }
    }
}
