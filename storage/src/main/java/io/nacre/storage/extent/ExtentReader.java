package io.nacre.storage.extent;

import io.nacre.storage.CorruptionException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads extents, from memory until they are synced, and knows which reads are still under way. */
final class ExtentReader {
    /** One call's reads. */
    private static final class Gathering {
        int missing;
    }

    private final ExtentDevice device;
    private final ExtentWriter writer;
    private final NavigableSet<Long> unfinished = new TreeSet<>();
    private long started;

    ExtentReader(ExtentDevice device, ExtentWriter writer) {
        this.device = device;
        this.writer = writer;
    }

    long lastStarted() {
        return started;
    }

    /** Whether every read up to this one has ended. */
    boolean hasFinished(long read) {
        return unfinished.isEmpty() || unfinished.first() > read;
    }

    byte[] read(Extent extent) {
        ByteBuffer unsynced = writer.unsynced(extent);
        byte[] bytes = unsynced == null ? device.read(extent) : new byte[extent.length()];
        if (bytes == null) {
            throw new CorruptionException("extent file " + extent.file() + " is missing or unreadable");
        }
        if (unsynced != null) {
            unsynced.get(bytes);
        }
        return bytes;
    }

    /**
     * Fills in the values that have an extent, and then runs {@code done}. Neighbours are read together, and share an
     * array. A value that cannot be read stays null.
     */
    void read(List<@Nullable Extent> extents, List<@Nullable ByteBuffer> values, Runnable done) {
        var gathering = new Gathering();
        long number = ++started;
        for (int from = 0, to = 1; from < extents.size(); from = to++) {
            Extent head = extents.get(from);
            ByteBuffer unsynced = head == null ? null : writer.unsynced(head);
            if (unsynced != null) {
                values.set(from, unsynced);
            } else if (head != null) {
                Extent last = head;
                for (; to < extents.size() && continues(last, extents.get(to)); to++) {
                    last = Objects.requireNonNull(extents.get(to));
                }
                List<@Nullable Extent> parts = extents.subList(from, to);
                List<@Nullable ByteBuffer> targets = values.subList(from, to);
                gathering.missing++;
                device.read(head.through(last), bytes -> {
                    for (int i = 0; bytes != null && i < parts.size(); i++) {
                        Extent part = Objects.requireNonNull(parts.get(i));
                        targets.set(i, ByteBuffer.wrap(bytes, part.offset() - head.offset(), part.length()));
                    }
                    if (--gathering.missing == 0) {
                        unfinished.remove(number);
                        done.run();
                    }
                });
            }
        }
        if (gathering.missing == 0) {
            done.run();
        } else {
            unfinished.add(number);
        }
    }

    private boolean continues(Extent previous, @Nullable Extent next) {
        return next != null && previous.isFollowedBy(next) && writer.unsynced(next) == null;
    }
}
