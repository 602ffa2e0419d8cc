package io.nacre.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Collection;

/**
 * The sequence numbers that some log files hold, from their first batch to their first gap. Every change goes through
 * the log and takes the next number, so a gap is a loss. RocksDB itself replays across one.
 */
final class WalSpan {
    private static final int BATCH_HEADER_BYTES = Long.BYTES + Integer.BYTES;

    private final long sought;
    private long first = -1;
    private long last = -1;
    private long lastBeforeNewestFile = -1;
    private boolean endsBatch;
    private boolean broken;
    private boolean startsWithEmptyFile;

    private WalSpan(long sought) {
        this.sought = sought;
    }

    /** The files must come oldest first. {@code sought} is the number that {@link #endsABatch} is about. */
    static WalSpan of(Collection<Path> files, long sought) throws IOException {
        var span = new WalSpan(sought);
        for (Path file : files) {
            span.lastBeforeNewestFile = span.last;
            RecordFile.readHeads(file, BATCH_HEADER_BYTES, span::add);
            span.startsWithEmptyFile |= span.isEmpty();
        }
        return span;
    }

    static boolean holdsWrites(Path dir) throws IOException {
        return !of(StoreFiles.LOG.in(dir).values(), 0).isEmpty();
    }

    boolean isEmpty() {
        return first < 0;
    }

    long last() {
        return last;
    }

    boolean reaches(long sequence) {
        return first <= sequence && sequence <= last;
    }

    boolean startsWithEmptyFile() {
        return startsWithEmptyFile;
    }

    boolean endsABatch() {
        return endsBatch;
    }

    /** Whether table files that reach this number can go with the log. Nothing of its newest file is ever flushed. */
    boolean continues(long flushed) {
        return first - 1 <= flushed && flushed <= Math.max(first - 1, lastBeforeNewestFile);
    }

    private void add(ByteBuffer header) {
        long sequence = header.getLong();
        int changes = header.getInt();
        if (isEmpty()) {
            first = sequence;
        } else if (broken || sequence != last + 1) {
            broken = true;
            return;
        }
        last = sequence + changes - 1;
        endsBatch |= last == sought;
    }
}
