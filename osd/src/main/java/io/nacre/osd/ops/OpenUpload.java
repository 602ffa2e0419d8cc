package io.nacre.osd.ops;

import io.nacre.merkle.Crc;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Connection;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A large write that is under way. Whole chunks are staged as they arrive. The bytes before the first whole chunk and
 * after the last stay in memory until the commit, which merges them with the object as it is by then.
 */
final class OpenUpload {
    final ObjectName name;
    final Version id;
    final WriteOp.Begin begin;
    final long start;
    final int chunkSize;
    long length;
    int crc;
    long lastCounter;
    long activeAt;

    @Nullable
    Connection client;

    private final int firstStaged;
    private int stagedCount;
    private byte[] head = new byte[0];
    private byte[] tail = new byte[0];

    OpenUpload(ObjectName name, Version id, WriteOp.Begin begin, long start, int chunkSize) {
        this.name = name;
        this.id = id;
        this.begin = begin;
        this.start = start;
        this.chunkSize = chunkSize;
        this.firstStaged = Math.max(1, new ChunkGrid(start, chunkSize).count());
    }

    /** Takes the next bytes, and returns the chunks that they complete. */
    List<Chunk> add(Payload data, int dataCrc) {
        long headRoom = (long) firstStaged * chunkSize - start - head.length;
        int at = (int) Math.min(headRoom, data.length());
        head = join(head, data.slice(0, at));
        List<Chunk> chunks = new ArrayList<>();
        while (at < data.length()) {
            int count = Math.min(chunkSize - tail.length, data.length() - at);
            Payload part = data.slice(at, count);
            at += count;
            if (tail.length + count < chunkSize) {
                tail = join(tail, part);
            } else {
                chunks.add(Chunk.of(
                        firstStaged + stagedCount++, id, tail.length == 0 ? part : Payload.of(join(tail, part))));
                tail = new byte[0];
            }
        }
        length += data.length();
        crc = Crc.CRC32C.concat(crc, dataCrc, data.length());
        return chunks;
    }

    /** The most that it keeps in memory. */
    long bufferBytes() {
        return 2L * chunkSize;
    }

    List<ObjectEdit.Fragment> fragments() {
        return List.of(
                new ObjectEdit.Fragment(start, Payload.of(head)),
                new ObjectEdit.Fragment(start + length - tail.length, Payload.of(tail)));
    }

    ObjectChange.@Nullable StagedRun staged() {
        return stagedCount == 0 ? null : new ObjectChange.StagedRun(id, firstStaged, stagedCount);
    }

    /** Copies, so that a paused upload does not keep a whole request alive. */
    private static byte[] join(byte[] left, Payload right) {
        if (right.length() == 0) {
            return left;
        }
        byte[] joined = Arrays.copyOf(left, left.length + right.length());
        right.copyTo(joined, left.length);
        return joined;
    }
}
