package io.nacre.fakes;

import io.nacre.storage.Cursor;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** Walks one range of a {@link MemoryDisk}. */
final class MemoryCursor implements Cursor {
    private final NavigableMap<byte[], byte[]> range;
    private final Runnable onClose;
    private Map.@Nullable Entry<byte[], byte[]> entry;
    private boolean closed;

    MemoryCursor(NavigableMap<byte[], byte[]> range, Runnable onClose) {
        this.range = range;
        this.onClose = onClose;
        this.entry = range.firstEntry();
    }

    @Override
    public void seek(byte[] key) {
        if (closed) {
            throw new IllegalStateException("the cursor is closed");
        }
        entry = range.ceilingEntry(key);
    }

    @Override
    public boolean valid() {
        return entry != null;
    }

    @Override
    public void next() {
        entry = range.higherEntry(current().getKey());
    }

    @Override
    public byte[] key() {
        return current().getKey().clone();
    }

    @Override
    public byte[] value() {
        return current().getValue().clone();
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            entry = null;
            onClose.run();
        }
    }

    private Map.Entry<byte[], byte[]> current() {
        if (entry == null) {
            throw new IllegalStateException("the cursor is not on an entry");
        }
        return entry;
    }
}
