package io.nacre.osd.ops;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.object.SystemMetadata;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A new version of an object, described as bytes that are laid over an older version.
 *
 * @param base the object whose other bytes stay, or null if none do
 * @param fragments new bytes, which may start and end anywhere
 * @param staged new whole chunks that an upload has staged; never the first chunk
 */
@SuppressWarnings("ArrayRecordComponent")
record ObjectEdit(
        @Nullable ObjectMeta base,
        ChunkGrid grid,
        List<Fragment> fragments,
        ObjectChange.@Nullable StagedRun staged,
        byte[] metadata) {
    record Fragment(long offset, Payload data) {
        long end() {
            return offset + data.length();
        }
    }

    /** Reads and rewrites the chunks that change only in part, so that no replica has to. */
    WritePlan plan(PgStore store, ObjectName name, Version version, SystemMetadata system) throws DamageException {
        if (grid.count() <= 1) {
            Payload data = grid.count() == 0 ? Payload.EMPTY : content(store.reader(), name, 0);
            ObjectMeta meta = new ObjectMeta(version, grid.size(), data.crc32c(), grid.chunkSize(), metadata, system);
            return WritePlan.leaving(meta, new ObjectChange.Small(meta, data));
        }
        List<Chunk> chunks = new ArrayList<>();
        for (int index : rewritten()) {
            chunks.add(Chunk.of(index, version, content(store.reader(), name, index)));
        }
        ObjectMeta kept = base == null || base.isSmall() ? null : base;
        int crc = store.large().crcAfter(name, kept, grid, chunks, staged);
        ObjectMeta meta = new ObjectMeta(version, grid.size(), crc, grid.chunkSize(), metadata, system);
        return WritePlan.leaving(
                meta, new ObjectChange.Large(meta, kept == null ? null : kept.version(), chunks, staged));
    }

    private Set<Integer> rewritten() {
        Set<Integer> indexes = new TreeSet<>();
        for (Fragment fragment : fragments) {
            for (int index = grid.indexOf(fragment.offset);
                    fragment.data.length() > 0 && grid.start(index) < fragment.end();
                    index++) {
                indexes.add(index);
            }
        }
        if (base != null && base.size() > 0) {
            // The last chunk that the old and the new version share must be rewritten if its length changes, or if the
            // old version was a small object.
            int last = Math.min(base.grid().count(), grid.count()) - 1;
            if (base.isSmall() || base.grid().length(last) != grid.length(last)) {
                indexes.add(last);
            }
        }
        indexes.removeIf(index -> staged != null && index >= staged.first() && index < staged.first() + staged.count());
        return indexes;
    }

    private Payload content(ObjectReader reader, ObjectName name, int index) throws DamageException {
        long start = grid.start(index);
        int length = grid.length(index);
        for (Fragment fragment : fragments) {
            if (fragment.offset <= start && fragment.end() >= start + length) {
                return fragment.data.slice((int) (start - fragment.offset), length);
            }
        }
        byte[] content = base == null || base.size() <= start
                ? new byte[length]
                : Arrays.copyOf(reader.read(name, base, start, (int) Math.min(length, base.size() - start)), length);
        for (Fragment fragment : fragments) {
            long from = Math.max(start, fragment.offset);
            long to = Math.min(start + length, fragment.end());
            if (from < to) {
                fragment.data
                        .slice((int) (from - fragment.offset), (int) (to - from))
                        .copyTo(content, (int) (from - start));
            }
        }
        return Payload.of(content);
    }
}
