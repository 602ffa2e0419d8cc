package io.nacre.osd.peer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.protocol.object.Version;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads, a batch at a time, the chunks of a large object that a follower lacks. */
public final class ChunkFeed {
    private final ObjectReader reader;
    private final ObjectName name;
    private final Manifest offered;
    private final BitSet lacking;
    private Version currentVersion = Version.ZERO;
    private Manifest current;

    public ChunkFeed(ObjectReader reader, ObjectName name, Manifest offered, FollowerMessage.Gap gap) {
        this.reader = reader;
        this.name = name;
        this.offered = offered;
        this.current = offered;
        this.lacking = BitSet.valueOf(gap.chunks());
    }

    /** The next chunks, about {@code bytes} of them, or null at the end. Those overwritten meanwhile are left out. */
    public PrimaryMessage.@Nullable Chunks next(int bytes) throws DamageException {
        ObjectMeta meta = reader.meta(name);
        if (meta == null || meta.isSmall()) {
            return null;
        }
        if (!meta.version().equals(currentVersion)) {
            current = reader.manifest(name, meta);
            currentVersion = meta.version();
        }
        List<Chunk> chunks = new ArrayList<>();
        long total = 0;
        for (int i = lacking.nextSetBit(0); i >= 0 && total < bytes; i = lacking.nextSetBit(i + 1)) {
            lacking.clear(i);
            if (current.has(i, offered.stamp(i), offered.crc(i))) {
                chunks.add(reader.chunk(name, i, offered.stamp(i), offered.crc(i)));
                total += meta.chunkSize();
            }
        }
        return chunks.isEmpty() ? null : new PrimaryMessage.Chunks(name.bytes(), chunks);
    }
}
