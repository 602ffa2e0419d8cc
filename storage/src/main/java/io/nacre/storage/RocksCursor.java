package io.nacre.storage;

import java.util.Arrays;
import java.util.function.Consumer;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;

/** A bounded RocksDB iterator that throws on an error, where RocksDB's would seem to have reached the end. */
final class RocksCursor implements Cursor {
    private final Database database;
    private final CallTimer timer;
    private final byte[] from;
    private final Slice to;
    private final ReadOptions options;
    private final RocksIterator iterator;
    private final Consumer<RocksCursor> onClose;
    private boolean valid;
    private boolean closed;

    RocksCursor(
            Database database,
            ColumnFamilyHandle handle,
            byte[] from,
            byte[] to,
            CallTimer timer,
            Consumer<RocksCursor> onClose) {
        this.timer = timer;
        this.database = database;
        this.from = from;
        this.to = new Slice(to);
        this.onClose = onClose;
        options = new ReadOptions().setIterateUpperBound(this.to);
        iterator = database.db().newIterator(handle, options);
    }

    @Override
    public void seek(byte[] key) {
        if (closed) {
            throw new IllegalStateException("the cursor is closed");
        }
        timer.begin("read", database.dir());
        iterator.seek(Arrays.compareUnsigned(key, from) < 0 ? from : key);
        moved();
    }

    @Override
    public boolean valid() {
        return valid;
    }

    @Override
    public void next() {
        RocksIterator at = onEntry();
        timer.begin("read", database.dir());
        at.next();
        moved();
    }

    @Override
    public byte[] key() {
        return onEntry().key();
    }

    @Override
    public byte[] value() {
        return onEntry().value();
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            valid = false;
            iterator.close();
            options.close();
            to.close();
            onClose.accept(this);
        }
    }

    private void moved() {
        timer.end();
        valid = iterator.isValid();
        if (!valid) {
            try {
                iterator.status();
            } catch (RocksDBException e) {
                throw database.failure("read", e);
            }
        }
    }

    private RocksIterator onEntry() {
        if (!valid) {
            throw new IllegalStateException("the cursor is not on an entry");
        }
        return iterator;
    }
}
