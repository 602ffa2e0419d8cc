package io.nacre.storage.extent;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.Space;
import io.nacre.storage.StorageException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A store whose one bulk column may keep its values in extents, so that their bytes are written once. Its contract is
 * that of any {@link KeyValueStore}. Deleting a key of that column costs a look-up, also within a range.
 */
public final class ExtentStore implements KeyValueStore {
    private static final Logger LOG = LoggerFactory.getLogger(ExtentStore.class);
    private static final long CONGESTED_BYTES = 32 << 20;

    /** A follower cannot refuse what its primaries have sent, and there may be more of them than its heap has room for. */
    private static final long STALL_BYTES = 64 << 20;

    private final HeldBatches records;
    private final ExtentDevice device;
    private final ExtentWriter writer;
    private final ExtentReader reader;

    /** Null if the store is only read. */
    private final @Nullable Writing writing;

    private boolean mayBeTorn;
    private @Nullable StorageException failure;
    private long syncsFinished;
    private boolean closed;

    private record Writing(FileTable table, ExtentReclaimer reclaimer) {}

    private ExtentStore(KeyValueStore beneath, ExtentDevice device, boolean writable) {
        this.records = new HeldBatches(beneath);
        this.device = device;
        this.writer = new ExtentWriter(device, records::onSynced);
        this.reader = new ExtentReader(device, writer);
        if (writable) {
            var table = new FileTable(records, device.fileBytes(), device.files());
            this.writing = new Writing(table, new ExtentReclaimer(records, device, table, reader));
        } else {
            this.writing = null;
        }
    }

    /** Changes nothing. Closing it closes both parts. */
    public static ExtentStore toRead(KeyValueStore records, ExtentDevice device) {
        return new ExtentStore(records, device, false);
    }

    /** Finds what a crash left unnamed, from the files' records alone. Closing it closes both parts. */
    public static ExtentStore open(KeyValueStore records, ExtentDevice device) {
        var store = new ExtentStore(records, device, true);
        store.start();
        return store;
    }

    /**
     * Whether it was copied file by file while it was open, so that records and extents may be of different instants.
     * It then frees nothing until {@link #markVerified} (rule 18).
     */
    public boolean mayBeTorn() {
        return mayBeTorn;
    }

    /** Every extent has been checked, and whatever named a bad one is marked as stale. */
    public void markVerified() {
        mayBeTorn = false;
        write(new Batch().put(ExtentRecords.COLUMN, ExtentRecords.COPY_MARK, ExtentRecords.encode(device.copyMark())));
    }

    /** How many syncs have finished. {@link #poll} counts reads too, which say nothing of a hung log. */
    public long syncsFinished() {
        return syncsFinished;
    }

    /** What the extents take of the disk, including those that are released and not yet freed. */
    public long extentBytes() {
        return writing == null ? 0 : writing.table.liveBytes() + writing.reclaimer.queuedBytes();
    }

    @Override
    public byte @Nullable [] get(Column column, byte[] key) {
        byte[] value = records.get(column, key);
        Extent extent = value == null ? extentOf(column, key) : null;
        return extent == null ? value : reader.read(extent);
    }

    @Override
    public List<byte @Nullable []> getAll(Column column, List<byte[]> keys) {
        List<byte @Nullable []> values = new ArrayList<>(records.getAll(column, keys));
        for (int i = 0; i < keys.size(); i++) {
            Extent extent = values.get(i) == null ? extentOf(column, keys.get(i)) : null;
            if (extent != null) {
                values.set(i, reader.read(extent));
            }
        }
        return values;
    }

    @Override
    public void fetch(Column column, List<byte[]> keys, Consumer<List<@Nullable ByteBuffer>> done) {
        List<@Nullable Extent> extents = new ArrayList<>(keys.size());
        List<@Nullable ByteBuffer> values = new ArrayList<>(keys.size());
        for (byte[] key : keys) {
            Extent extent = null;
            byte[] value = null;
            try {
                extent = extentOf(column, key);
                value = extent == null ? records.get(column, key) : null;
            } catch (CorruptionException e) {
                LOG.error("{}", e.getMessage());
            }
            extents.add(extent);
            values.add(value == null ? null : ByteBuffer.wrap(value));
        }
        reader.read(extents, values, () -> done.accept(values));
    }

    @Override
    public Cursor scan(Column column, byte[] from, byte[] to) {
        return mayHaveExtents(column)
                ? new BulkCursor(records, column, from, to, reader::read)
                : records.scan(column, from, to);
    }

    @Override
    public void write(Batch batch) {
        Writing state = requireWritable();
        if (state.table.isEmpty() && !batch.hasLargeValues()) {
            records.write(batch);
            return;
        }
        var placement = new ExtentPlacement(records, state.table);
        try {
            for (Batch.Change change : batch.changes()) {
                placement.add(change, device.makesHoles());
            }
        } catch (StorageException e) {
            // The table has changed, so the store cannot go on as it would after a failed read.
            failure = new StorageException(String.valueOf(e.getMessage()), e);
            throw failure;
        }
        state.table.save(placement.records());
        state.reclaimer.enqueue(placement.records(), placement.released());
        placement.appended().forEach(writer::write);
        records.await(writer.written()); // Rule 16: no record names bytes that are not synced.
        records.write(placement.records());
    }

    @Override
    public void sync(Runnable onDurable) {
        requireWritable();
        records.sync(onDurable);
    }

    @Override
    public int poll() {
        if (writing == null) {
            return device.poll();
        }
        requireWritable();
        try {
            writer.sync();
            int ran = pollBoth();
            for (writer.sync(); waitingBytes() >= STALL_BYTES && device.awaitProgress(); writer.sync()) {
                ran += device.poll();
            }
            if (!mayBeTorn) {
                writing.reclaimer.advance();
            }
            // Again, to start what the callbacks and the reclaimer have asked for.
            writer.sync();
            return ran + pollBoth();
        } catch (CorruptionException e) {
            throw e;
        } catch (StorageException e) {
            failure = e;
            throw e;
        }
    }

    @Override
    public boolean congested() {
        return waitingBytes() >= CONGESTED_BYTES || records.congested();
    }

    /** Unsynced extents count as used, since the file system may not have seen them yet. */
    @Override
    public Space space() {
        Space space = records.space();
        return writer.unsyncedBytes() == 0
                ? space
                : Space.of(space.usedBytes() + space.availableBytes(), space.availableBytes() - writer.unsyncedBytes());
    }

    @Override
    public void reclaim() {
        device.hurry();
        records.reclaim();
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        try (records) {
            device.close();
            if (writing != null && failure == null) {
                records.onSynced(writer.written());
                if (!mayBeTorn) {
                    records.write(new Batch().delete(ExtentRecords.COLUMN, ExtentRecords.COPY_MARK));
                }
            }
        }
        if (writing != null && failure == null) {
            // A tool that restores a copy over these files skips those that are equal, and would leave the mark valid.
            device.renewCopyMark();
        }
    }

    /** What stays on the heap until extents are synced. */
    private long waitingBytes() {
        return writer.unsyncedBytes() + records.heldBytes();
    }

    private int pollBoth() {
        int ran = device.poll();
        int synced = records.poll();
        syncsFinished += synced;
        return ran + synced;
    }

    private void start() {
        Writing state = requireWritable();
        Set<Integer> existing = device.files();
        byte[] mark = records.get(ExtentRecords.COLUMN, ExtentRecords.COPY_MARK);
        var batch = new Batch();
        if (mark != null) {
            mayBeTorn = ByteBuffer.wrap(mark).getLong() != device.copyMark()
                    && !(state.table.isEmpty() && existing.isEmpty());
            // It was not closed, so its newest file may go on behind the last extent that a record names.
            state.reclaimer.enqueue(
                    batch, Stream.ofNullable(state.table.tail(device)).toList());
        }
        for (int file : existing) {
            if (!state.table.files().contains(file)) {
                state.reclaimer.enqueue(batch, List.of(new Extent(file, 0, device.length(file))));
            }
        }
        for (int file : state.table.files()) {
            if (state.table.hasLiveBytes(file) && !existing.contains(file)) {
                LOG.error("extent file {} is missing; run `osdctl scrub POOL --deep --repair` on each pool", file);
            }
        }
        if (!mayBeTorn) {
            batch.put(ExtentRecords.COLUMN, ExtentRecords.COPY_MARK, ExtentRecords.encode(device.copyMark()));
        }
        state.table.save(batch);
        records.write(batch);
    }

    private boolean mayHaveExtents(Column column) {
        return column.use() == Column.Use.BULK && (writing == null || !writing.table.isEmpty());
    }

    private @Nullable Extent extentOf(Column column, byte[] key) {
        byte[] address =
                mayHaveExtents(column) ? records.get(ExtentRecords.COLUMN, ExtentRecords.addressKey(key)) : null;
        return address == null ? null : ExtentRecords.decodeOne(address);
    }

    private Writing requireWritable() {
        if (failure != null) {
            throw new StorageException(String.valueOf(failure.getMessage()), failure);
        }
        if (writing == null || closed) {
            throw new StorageException(closed ? "the store is closed" : "the store was opened read-only");
        }
        return writing;
    }
}
