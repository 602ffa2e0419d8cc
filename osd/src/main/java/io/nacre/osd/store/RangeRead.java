package io.nacre.osd.store;

import io.nacre.wire.Payload;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A range of one version of an object, while its chunks are being fetched. */
public final class RangeRead {
    private final ChunkGrid grid;
    private final long offset;
    private final int length;
    private final ChunkFetch fetch;

    private RangeRead(ChunkGrid grid, long offset, int length, ChunkFetch fetch) {
        this.grid = grid;
        this.offset = offset;
        this.length = length;
        this.fetch = fetch;
    }

    /** The range must lie within the object. */
    public static RangeRead start(ObjectReader reader, ObjectName name, ObjectMeta meta, long offset, int length)
            throws DamageException {
        return meta.isSmall()
                ? new RangeRead(meta.grid(), offset, length, reader.fetch(List.of(ChunkFetch.Wanted.small(name, meta))))
                : start(reader, reader.pages(name, meta), offset, length);
    }

    static RangeRead start(ObjectReader reader, StoredManifest manifest, long offset, int length)
            throws DamageException {
        ChunkGrid grid = manifest.meta().grid();
        List<ChunkFetch.Wanted> wanted = new ArrayList<>();
        for (int index = grid.indexOf(offset); length > 0 && grid.start(index) < offset + length; index++) {
            Manifest page = manifest.around(index);
            if (page.next(index) == index) {
                wanted.add(ChunkFetch.Wanted.listed(manifest.name(), page, index));
            }
        }
        return new RangeRead(grid, offset, length, reader.fetch(wanted));
    }

    /** A range of a small object whose bytes are in memory. */
    static RangeRead ofKept(ObjectName name, ObjectMeta meta, byte[] bytes, long offset, int length) {
        var fetch = new ChunkFetch(List.of(ChunkFetch.Wanted.small(name, meta)));
        fetch.complete(List.of(ByteBuffer.wrap(bytes)));
        return new RangeRead(meta.grid(), offset, length, fetch);
    }

    public boolean isDone() {
        return fetch.isDone();
    }

    /** The memory that it takes until it is done. Chunks are read whole, since only so can they be checked. */
    public long weight() {
        return Math.max(length, fetch.wanted().size() * Math.min(grid.size(), grid.chunkSize()));
    }

    /** Chunks that were read side by side are not copied again, unless the range is a small part of their array. */
    public Payload bytes() throws DamageException {
        List<Payload> parts = new ArrayList<>();
        int covered = 0;
        boolean adjacent = true;
        for (int i = 0; i < fetch.wanted().size(); i++) {
            Payload part = cut(i);
            adjacent &= i == 0
                    || (part.array() == parts.get(0).array()
                            && part.offset() == parts.get(0).offset() + covered);
            covered += part.length();
            parts.add(part);
        }
        if (adjacent
                && covered == length
                && length > 0
                && length >= parts.get(0).array().length / 2) {
            return Payload.of(parts.get(0).array(), parts.get(0).offset(), length);
        }
        byte[] bytes = new byte[length];
        for (int i = 0; i < parts.size(); i++) {
            parts.get(i).copyTo(bytes, (int) Math.max(0, startOf(i) - offset));
        }
        return Payload.of(bytes);
    }

    private Payload cut(int position) throws DamageException {
        Payload chunk = fetch.data(position);
        long start = startOf(position);
        int from = (int) Math.max(0, offset - start);
        return chunk.slice(from, (int) Math.min(chunk.length(), offset + length - start) - from);
    }

    private long startOf(int position) {
        return grid.start(fetch.wanted().get(position).index());
    }
}
