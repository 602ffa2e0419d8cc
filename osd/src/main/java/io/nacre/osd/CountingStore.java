package io.nacre.osd;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.Space;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Counts the batches that the PGs write. */
final class CountingStore implements KeyValueStore {
    private final KeyValueStore kv;
    private long batches;

    CountingStore(KeyValueStore kv) {
        this.kv = kv;
    }

    long batches() {
        return batches;
    }

    @Override
    public void write(Batch batch) {
        batches++;
        kv.write(batch);
    }

    @Override
    public byte @Nullable [] get(Column column, byte[] key) {
        return kv.get(column, key);
    }

    @Override
    public List<byte @Nullable []> getAll(Column column, List<byte[]> keys) {
        return kv.getAll(column, keys);
    }

    @Override
    public void fetch(Column column, List<byte[]> keys, Consumer<List<@Nullable ByteBuffer>> done) {
        kv.fetch(column, keys, done);
    }

    @Override
    public Cursor scan(Column column, byte[] from, byte[] to) {
        return kv.scan(column, from, to);
    }

    @Override
    public void sync(Runnable onDurable) {
        kv.sync(onDurable);
    }

    @Override
    public int poll() {
        return kv.poll();
    }

    @Override
    public boolean congested() {
        return kv.congested();
    }

    @Override
    public Space space() {
        return kv.space();
    }

    @Override
    public void reclaim() {
        kv.reclaim();
    }

    @Override
    public void close() {
        kv.close();
    }
}
