package io.nacre.osd.ops;

import io.nacre.merkle.Crc;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.object.UploadGrid;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Connection;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A large write that is under way. Whole chunks are staged as they arrive. The bytes before the first whole chunk and
 * after the last come with the commit, which merges them with the object as it is by then.
 */
final class OpenUpload {
    final ObjectName name;
    final Version id;
    final WriteOp.Begin begin;
    final long start;
    final int chunkSize;
    /** Where in its data the next stage must start. */
    long position;

    long lastCounter;
    long activeAt;

    @Nullable
    Connection client;

    private final int firstStaged;
    private int stagedCount;
    private int stagedCrc;

    OpenUpload(ObjectName name, Version id, WriteOp.Begin begin, long start, int chunkSize) {
        this.name = name;
        this.id = id;
        this.begin = begin;
        this.start = start;
        this.chunkSize = chunkSize;
        this.firstStaged = Math.max(1, new ChunkGrid(start, chunkSize).count());
        position = grid().headBytes();
    }

    UploadGrid grid() {
        return new UploadGrid((int) ((long) firstStaged * chunkSize - start), chunkSize);
    }

    boolean isNext(WriteOp.Stage stage) {
        return stage.position() == position && stage.data().length() % chunkSize == 0;
    }

    /** Takes the next chunks. */
    List<Chunk> add(Payload data, int dataCrc) {
        List<Chunk> chunks = new ArrayList<>();
        for (int at = 0; at < data.length(); at += chunkSize) {
            chunks.add(Chunk.of(firstStaged + stagedCount++, id, data.slice(at, chunkSize)));
        }
        position += data.length();
        stagedCrc = Crc.CRC32C.concat(stagedCrc, dataCrc, data.length());
        return chunks;
    }

    /** Whether the commit's head and tail fit the staged chunks, and all of them its length and CRC. */
    boolean isCompletedBy(WriteOp.Commit commit) {
        Payload head = commit.head();
        Payload tail = commit.tail();
        long stagedBytes = (long) stagedCount * chunkSize;
        int headBytes = grid().headBytes();
        boolean fits = stagedBytes + tail.length() == 0
                ? head.length() <= headBytes
                : head.length() == headBytes && tail.length() < chunkSize;
        int crc = Crc.CRC32C.concat(head.crc32c(), stagedCrc, stagedBytes);
        return fits
                && commit.length() == head.length() + stagedBytes + tail.length()
                && commit.crc() == Crc.CRC32C.concat(crc, tail.crc32c(), tail.length());
    }

    List<ObjectEdit.Fragment> fragments(WriteOp.Commit commit) {
        return List.of(
                new ObjectEdit.Fragment(start, commit.head()),
                new ObjectEdit.Fragment(start + commit.length() - commit.tail().length(), commit.tail()));
    }

    ObjectChange.@Nullable StagedRun staged() {
        return stagedCount == 0 ? null : new ObjectChange.StagedRun(id, firstStaged, stagedCount);
    }
}
