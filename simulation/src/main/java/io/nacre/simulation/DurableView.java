package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.Space;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What any crash would leave on a disk, for point look-ups without copying it. Writes go nowhere. */
record DurableView(MemoryDisk disk) implements KeyValueStore {
    @Override
    public byte @Nullable [] get(Column column, byte[] key) {
        return disk.durableValue(column, key);
    }

    @Override
    public List<byte @Nullable []> getAll(Column column, List<byte[]> keys) {
        return copy().getAll(column, keys);
    }

    @Override
    public Cursor scan(Column column, byte[] from, byte[] to) {
        return copy().scan(column, from, to);
    }

    @Override
    public void write(Batch batch) {}

    @Override
    public void sync(Runnable onDurable) {
        onDurable.run();
    }

    @Override
    public int poll() {
        return 0;
    }

    @Override
    public boolean congested() {
        return false;
    }

    @Override
    public Space space() {
        return disk.space();
    }

    @Override
    public void reclaim() {}

    @Override
    public void close() {}

    /** A store of its own with the same contents, for reading all of them. */
    KeyValueStore copy() {
        return disk.durableCopy().openToRead();
    }
}
