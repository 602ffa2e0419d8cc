package io.nacre.storage.extent;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Numbered files that are only appended to, and that give space back through holes. One thread makes every call, and
 * callbacks run in {@link #poll}. A crash may keep, drop or garble each block that no sync has covered.
 */
public interface ExtentDevice extends AutoCloseable {
    /** Whether it can give space back from the middle of a file. If not, it must be given no new extents. */
    boolean makesHoles();

    /** The size at which the next file is begun. */
    int fileBytes();

    /** The numbers of the files that exist. */
    Set<Integer> files();

    /** 0 for a missing file. */
    int length(int file);

    /** A number that a restart or an atomic snapshot keeps, and that a copy of the files one by one does not. */
    long copyMark();

    /** Gives {@link #copyMark} a new value. It may be called after {@link #close}. */
    void renewCopyMark();

    /** Never blocks. The caller must not alter the bytes, and must write each block only once. */
    void write(Extent extent, ByteBuffer bytes);

    /** Has the callback run once all earlier writes are durable. Callbacks keep their order. */
    void sync(Runnable onDurable);

    /** Waits until {@link #poll} has something to do. Call it only while a sync is due. False if it cannot wait. */
    boolean awaitProgress();

    /** Reads synced bytes, and waits for them. Gives null if the file is missing or unreadable, and zeros for a hole. */
    byte @Nullable [] read(Extent extent);

    /** The same without waiting. Callbacks may run in any order. */
    void read(Extent extent, Consumer<byte @Nullable []> done);

    /** Durably makes holes and deletes files, and tells whether all of that worked. It may wait for a better moment. */
    void free(List<Extent> holes, Set<Integer> files, Consumer<Boolean> done);

    /** Ends the wait of {@link #free}, since space is short. */
    void hurry();

    /**
     * Starts what was asked for, runs the callbacks that are due, and returns their number.
     *
     * @throws StorageException after a write or sync has failed
     */
    int poll();

    /** Callbacks that wait do not run. Returns normally only if all writes are durable. */
    @Override
    void close();
}
