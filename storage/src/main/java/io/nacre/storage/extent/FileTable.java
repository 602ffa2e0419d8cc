package io.nacre.storage.extent;

import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Hands out space at the end of the newest file, and counts each file's live bytes. No place is handed out twice, not
 * even after a crash, so no write can touch a block that a record names (rule 16).
 */
final class FileTable {
    private static final class Usage {
        int end;
        int live;
    }

    private static final int NO_FILE = 0;

    private final int fileBytes;
    private final NavigableMap<Integer, Usage> files = new TreeMap<>();
    private final Set<Integer> changed = new TreeSet<>();
    private int lastFile;
    private int savedLastFile;
    private int appending = NO_FILE;
    private long liveBytes;

    /** {@code existing} are the files on the device, some of which no record may name. */
    FileTable(KeyValueStore records, int fileBytes, Set<Integer> existing) {
        this.fileBytes = fileBytes;
        try (Cursor cursor = ExtentRecords.scan(records, ExtentRecords.FILE)) {
            for (; cursor.valid(); cursor.next()) {
                ByteBuffer value = ByteBuffer.wrap(cursor.value());
                var usage = new Usage();
                usage.end = value.getInt();
                usage.live = value.getInt();
                files.put(ByteBuffer.wrap(cursor.key()).getInt(1), usage);
                liveBytes += usage.live;
            }
        }
        byte[] last = records.get(ExtentRecords.COLUMN, ExtentRecords.LAST_FILE);
        savedLastFile = last == null ? NO_FILE : (int) ByteBuffer.wrap(last).getLong();
        lastFile = existing.stream().reduce(savedLastFile, Math::max);
    }

    boolean isEmpty() {
        return files.isEmpty();
    }

    Set<Integer> files() {
        return files.keySet();
    }

    long liveBytes() {
        return liveBytes;
    }

    boolean hasLiveBytes(int file) {
        Usage usage = files.get(file);
        return usage != null && usage.live > 0;
    }

    /** All of the newest file that lies behind its last named extent, where a crash may have left bytes. */
    @Nullable
    Extent tail(ExtentDevice device) {
        Map.Entry<Integer, Usage> newest = files.lastEntry();
        int length = newest == null ? 0 : device.length(newest.getKey()) - newest.getValue().end;
        return newest == null || length <= 0 ? null : new Extent(newest.getKey(), newest.getValue().end, length);
    }

    Extent allocate(int length) {
        Usage usage = files.get(appending);
        if (usage == null || usage.end > fileBytes - length) {
            appending = ++lastFile;
            usage = new Usage();
            files.put(appending, usage);
        }
        var extent = new Extent(appending, usage.end, length);
        usage.end = extent.end();
        usage.live += extent.paddedLength();
        liveBytes += extent.paddedLength();
        changed.add(appending);
        return extent;
    }

    void release(Extent extent) {
        Usage usage = files.get(extent.file());
        if (usage == null || usage.live < extent.paddedLength()) {
            // Going on could delete a file whose bytes are still named.
            throw new IllegalStateException(
                    "rule 17 is broken: " + extent + " is released, but is not counted as live");
        }
        usage.live -= extent.paddedLength();
        liveBytes -= extent.paddedLength();
        changed.add(extent.file());
    }

    /** Forgets a file without live bytes, so that it can be deleted. */
    void drop(int file) {
        if (files.remove(file) != null) {
            changed.add(file);
        }
    }

    /** Adds the changes since the last call. */
    void save(Batch batch) {
        for (int file : changed) {
            Usage usage = files.get(file);
            if (usage == null) {
                batch.delete(ExtentRecords.COLUMN, ExtentRecords.fileKey(file));
            } else {
                batch.put(
                        ExtentRecords.COLUMN,
                        ExtentRecords.fileKey(file),
                        ByteBuffer.allocate(2 * Integer.BYTES)
                                .putInt(usage.end)
                                .putInt(usage.live)
                                .array());
            }
        }
        changed.clear();
        if (lastFile != savedLastFile) {
            savedLastFile = lastFile;
            batch.put(ExtentRecords.COLUMN, ExtentRecords.LAST_FILE, ExtentRecords.encode(lastFile));
        }
    }
}
