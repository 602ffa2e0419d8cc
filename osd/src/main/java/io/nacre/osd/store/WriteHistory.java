package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Remembers which writes a copy has seen, long after its log has dropped them (rule 13). The writes of an interval have
 * consecutive counters, so it is enough to keep the last write of each interval.
 *
 * @param ends the last write of each of the latest {@value #MAX_INTERVALS} intervals that had any, oldest first
 */
public record WriteHistory(List<Version> ends) {
    static final int MAX_INTERVALS = 64;

    public WriteHistory {
        ends = List.copyOf(ends);
    }

    /** A history that says nothing of the intervals before this version's. */
    static WriteHistory startingAt(Version start) {
        return new WriteHistory(List.of(start));
    }

    /** The stored value leaves the latest interval out, since the PG's record has it. */
    static WriteHistory read(KeyValueStore kv, PgId pg, Version last) {
        byte[] value = kv.get(Layout.STATE, Layout.historyKey(pg));
        List<Version> ends = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(value == null ? new byte[0] : value); in.hasRemaining(); ) {
            ends.add(Layout.version(in));
        }
        ends.add(last);
        return new WriteHistory(ends);
    }

    void write(Batch batch, PgId pg) {
        ByteBuffer out = ByteBuffer.allocate((ends.size() - 1) * Layout.VERSION_BYTES);
        ends.subList(0, ends.size() - 1).forEach(end -> Layout.put(out, end));
        batch.put(Layout.STATE, Layout.historyKey(pg), out.array());
    }

    /**
     * This history after its latest interval has ended at {@code previous}, and another has begun with {@code next}.
     */
    WriteHistory then(Version previous, Version next) {
        List<Version> all = new ArrayList<>(ends.subList(ends.size() == MAX_INTERVALS ? 1 : 0, ends.size() - 1));
        all.add(previous);
        all.add(next);
        return new WriteHistory(all);
    }

    /** Whether the write is provably not in this history. For a write that is older than the history, this is false. */
    public boolean lacks(Version write) {
        return write.interval() >= ends.get(0).interval()
                && ends.stream()
                        .noneMatch(end -> end.interval() == write.interval() && end.counter() >= write.counter());
    }
}
