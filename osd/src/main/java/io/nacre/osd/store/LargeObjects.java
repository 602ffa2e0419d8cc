package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out which chunks make up a large object, and which of them this store lacks. */
public final class LargeObjects {
    private final ObjectReader reader;
    private final Staging staging;

    LargeObjects(ObjectReader reader, Staging staging) {
        this.reader = reader;
        this.staging = staging;
    }

    /**
     * The CRC32C of the object that results from laying chunks, given and staged, over another.
     *
     * @param base the large object whose other chunks stay, or null
     */
    public int crcAfter(
            ObjectName name,
            @Nullable ObjectMeta base,
            ChunkGrid grid,
            List<Chunk> chunks,
            ObjectChange.@Nullable StagedRun staged)
            throws DamageException {
        List<Staging.Run> runs = staged == null ? List.of() : staging.runs(name, staged.stamp());
        return new ManifestEdit(name, reader.pagesIfLarge(name, base), grid, written(name, chunks, staged, runs))
                .table()
                .compose();
    }

    /** The chunks of a write: those that it carries, in ascending order, and the runs that were staged for it. */
    static Manifest written(
            ObjectName name, List<Chunk> chunks, ObjectChange.@Nullable StagedRun staged, List<Staging.Run> runs)
            throws DamageException {
        var given = new Manifest.Builder();
        for (Chunk chunk : chunks) {
            given.add(chunk.index(), chunk.stamp(), chunk.crc());
        }
        if (staged == null) {
            return given.build();
        }
        var found = new Manifest.Builder();
        int next = staged.first();
        for (Staging.Run run : runs) {
            for (; next >= run.first() && next < run.end(); next++) {
                found.add(next, run.stamp(), run.crc(next));
            }
        }
        // A large write commits only where all of its staged chunks are stored (rule 9).
        if (next != staged.first() + staged.count()) {
            throw new DamageException(
                    name, "only " + (next - staged.first()) + " of " + staged.count() + " staged chunks are here");
        }
        return found.build().overlaid(given.build(), 0, Manifest.END);
    }

    /** The indexes of those of a few chunks, in ascending order, that are neither in the object nor staged. */
    BitSet lacking(ObjectName name, List<Chunk> chunks) {
        var builder = new Manifest.Builder();
        chunks.forEach(chunk -> builder.add(chunk.index(), chunk.stamp(), chunk.crc()));
        Manifest wanted = builder.build();
        BitSet lacking = unlisted(reader.pagesIfLarge(name, reader.meta(name)), wanted);
        Set<Version> searched = new HashSet<>();
        for (Chunk chunk : chunks) {
            if (lacking.get(chunk.index()) && searched.add(chunk.stamp())) {
                staging.runsNear(name, chunk.stamp(), chunk.index(), wanted.end())
                        .forEach(run -> run.clearFrom(lacking, wanted));
            }
        }
        return lacking;
    }

    /**
     * The indexes of the chunks of {@code wanted} that this store has neither in the object nor staged. Chunks are
     * compared by stamp and CRC.
     */
    public BitSet lacking(ObjectName name, Manifest wanted) {
        return lacking(name, reader.pagesIfLarge(name, reader.meta(name)), wanted);
    }

    BitSet lacking(ObjectName name, @Nullable StoredManifest held, Manifest wanted) {
        BitSet lacking = unlisted(held, wanted);
        if (!lacking.isEmpty()) {
            staging.forEach(name, run -> run.clearFrom(lacking, wanted));
        }
        return lacking;
    }

    /** A damaged page lists nothing, and neither does an object that is distrusted. */
    private static BitSet unlisted(@Nullable StoredManifest held, Manifest wanted) {
        BitSet unlisted = new BitSet();
        for (int index = wanted.next(0); index != Manifest.END; ) {
            int number = PageTable.pageOf(index);
            Manifest page = held == null || held.meta().isDistrusted() ? null : held.intactPage(number);
            for (; PageTable.pageOf(index) == number; index = wanted.next(index + 1)) {
                if (page == null || !page.has(index, wanted.stamp(index), wanted.crc(index))) {
                    unlisted.set(index);
                }
            }
        }
        return unlisted;
    }
}
