package io.nacre.storage.extent;

import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Gives the space of released extents back. They are queued durably by the batch that drops their address, and leave the
 * queue only once their holes are durable, so a crash neither leaks space nor frees it early (rule 17).
 */
final class ExtentReclaimer {
    /** About the most extents in one round. */
    private static final int ROUND_EXTENTS = 4096;

    private enum Phase {
        IDLE,
        SYNCING,
        AWAITING_READS,
        FREEING
    }

    private final KeyValueStore records;
    private final ExtentDevice device;
    private final FileTable table;
    private final ExtentReader reader;
    private final Set<Integer> deadFiles = new TreeSet<>();
    private List<Extent> round = List.of();
    private Phase phase = Phase.IDLE;

    // The queue's records are numbered from first up to next. Those before roundEnd are in this round.
    private long first;
    private long next;
    private long roundEnd;
    private long lastReadBefore;
    private long queuedBytes;

    ExtentReclaimer(KeyValueStore records, ExtentDevice device, FileTable table, ExtentReader reader) {
        this.records = records;
        this.device = device;
        this.table = table;
        this.reader = reader;
        try (Cursor cursor = ExtentRecords.scan(records, ExtentRecords.FREED)) {
            first = cursor.valid() ? ByteBuffer.wrap(cursor.key()).getLong(1) : 0;
            for (; cursor.valid(); cursor.next()) {
                next = ByteBuffer.wrap(cursor.key()).getLong(1) + 1;
                queuedBytes += bytesOf(ExtentRecords.decodeAll(cursor.value()));
            }
        }
    }

    /** Released bytes that still take space. */
    long queuedBytes() {
        return queuedBytes;
    }

    void enqueue(Batch batch, List<Extent> released) {
        if (!released.isEmpty()) {
            batch.put(ExtentRecords.COLUMN, ExtentRecords.freedKey(next++), ExtentRecords.encode(joined(released)));
            queuedBytes += bytesOf(released);
        }
    }

    void advance() {
        if (phase == Phase.IDLE && first < next) {
            begin();
        } else if (phase == Phase.AWAITING_READS && reader.hasFinished(lastReadBefore)) {
            phase = Phase.FREEING;
            device.free(
                    joined(round.stream()
                            .filter(extent -> !deadFiles.contains(extent.file()))
                            .toList()),
                    Set.copyOf(deadFiles),
                    this::finish);
        }
    }

    private void begin() {
        round = new ArrayList<>();
        for (roundEnd = first; roundEnd < next && round.size() < ROUND_EXTENTS; roundEnd++) {
            byte[] value = records.get(ExtentRecords.COLUMN, ExtentRecords.freedKey(roundEnd));
            round.addAll(value == null ? List.of() : ExtentRecords.decodeAll(value));
        }
        for (Extent extent : round) {
            if (!table.hasLiveBytes(extent.file()) && deadFiles.add(extent.file())) {
                table.drop(extent.file());
            }
        }
        var batch = new Batch();
        table.save(batch);
        records.write(batch);
        lastReadBefore = reader.lastStarted();
        phase = Phase.SYNCING;
        // Rule 17: until this sync, a crash could bring the addresses back.
        records.sync(() -> phase = Phase.AWAITING_READS);
    }

    private void finish(boolean freed) {
        var batch = new Batch();
        for (; first < roundEnd; first++) {
            batch.delete(ExtentRecords.COLUMN, ExtentRecords.freedKey(first));
        }
        queuedBytes -= bytesOf(round);
        if (!freed) {
            enqueue(batch, round);
        }
        records.write(batch);
        round = List.of();
        deadFiles.clear();
        phase = Phase.IDLE;
    }

    private static List<Extent> joined(List<Extent> extents) {
        List<Extent> sorted = new ArrayList<>(extents);
        sorted.sort((one, other) -> one.file() != other.file()
                ? Integer.compare(one.file(), other.file())
                : Integer.compare(one.offset(), other.offset()));
        List<Extent> runs = new ArrayList<>();
        for (Extent extent : sorted) {
            int last = runs.size() - 1;
            if (last >= 0 && runs.get(last).isFollowedBy(extent)) {
                runs.set(last, runs.get(last).through(extent));
            } else {
                runs.add(extent);
            }
        }
        return runs;
    }

    private static long bytesOf(List<Extent> extents) {
        long bytes = 0;
        for (Extent extent : extents) {
            bytes += extent.paddedLength();
        }
        return bytes;
    }
}
