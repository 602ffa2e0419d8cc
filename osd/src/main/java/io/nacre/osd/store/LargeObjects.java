package io.nacre.osd.store;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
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
     * The manifest that results from laying chunks, given and staged, over an object.
     *
     * @param base the large object whose other chunks stay, or null
     */
    public Manifest edit(
            ObjectName name,
            @Nullable ObjectMeta base,
            ChunkGrid grid,
            List<Chunk> chunks,
            ObjectChange.@Nullable StagedRun staged)
            throws DamageException {
        Manifest manifest = (base == null ? Manifest.EMPTY : reader.manifest(name, base)).resized(grid);
        if (staged != null) {
            List<Staging.Run> runs = new ArrayList<>();
            staging.forEach(name, run -> {
                if (run.stamp().equals(staged.stamp())) {
                    runs.add(run);
                }
            });
            int found = 0;
            for (Staging.Run run : runs) {
                for (int i = 0; i < run.crcs().length; i++) {
                    manifest.set(run.first() + i, run.stamp(), run.crcs()[i]);
                    found++;
                }
            }
            // A large write commits only where all of its staged chunks are stored (rule 9).
            if (found != staged.count()) {
                throw new DamageException(name, "only " + found + " of " + staged.count() + " staged chunks are here");
            }
        }
        for (Chunk chunk : chunks) {
            manifest.set(chunk.index(), chunk.stamp(), chunk.crc());
        }
        return manifest;
    }

    List<Chunk> lacking(ObjectName name, List<Chunk> chunks) {
        int count = chunks.stream().mapToInt(Chunk::index).max().orElse(-1) + 1;
        Manifest wanted = new Manifest(new byte[count * Manifest.ENTRY_BYTES]);
        chunks.forEach(chunk -> wanted.set(chunk.index(), chunk.stamp(), chunk.crc()));
        BitSet lacking = lacking(name, wanted);
        return chunks.stream().filter(chunk -> lacking.get(chunk.index())).toList();
    }

    /**
     * The indexes of the chunks of {@code wanted} that this store has neither in the object nor staged. Chunks are
     * compared by stamp and CRC.
     */
    public BitSet lacking(ObjectName name, Manifest wanted) {
        Manifest held = reader.storedManifest(name, reader.meta(name));
        BitSet lacking = new BitSet();
        for (int i = 0; i < wanted.count(); i++) {
            lacking.set(i, !wanted.isHole(i) && !held.has(i, wanted.stamp(i), wanted.crc(i)));
        }
        staging.forEach(name, run -> run.within(wanted).forEach(lacking::clear));
        return lacking;
    }
}
