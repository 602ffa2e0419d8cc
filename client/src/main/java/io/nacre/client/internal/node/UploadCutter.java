package io.nacre.client.internal.node;

import io.nacre.protocol.object.UploadGrid;
import io.nacre.wire.Payload;
import org.jspecify.annotations.Nullable;

/** Cuts an upload's bytes along its grid. It asks for reads that end on chunks, so it copies two chunks at most. */
final class UploadCutter {
    private final UploadGrid grid;
    private final int stageBytes;
    private @Nullable Payload head;
    private Payload rest = Payload.EMPTY;

    UploadCutter(UploadGrid grid, int fragmentBytes) {
        this.grid = grid;
        stageBytes = Math.max(1, fragmentBytes / grid.chunkSize()) * grid.chunkSize();
    }

    int nextReadBytes() {
        if (head == null) {
            return grid.headBytes() - rest.length();
        }
        return rest.length() > 0 ? grid.chunkSize() - rest.length() : stageBytes;
    }

    /** Takes the next bytes, and returns the whole chunks that they complete, if any. */
    Payload add(Payload bytes) {
        rest = join(rest, bytes);
        if (head == null && rest.length() >= grid.headBytes()) {
            head = cut(grid.headBytes());
        }
        return head == null ? Payload.EMPTY : cut(rest.length() - rest.length() % grid.chunkSize());
    }

    Payload head() {
        return head == null ? rest : head;
    }

    Payload tail() {
        return head == null ? Payload.EMPTY : rest;
    }

    private Payload cut(int bytes) {
        Payload front = rest.slice(0, bytes);
        rest = rest.slice(bytes, rest.length() - bytes);
        return front;
    }

    private static Payload join(Payload left, Payload right) {
        if (left.length() == 0 || right.length() == 0) {
            return left.length() == 0 ? right : left;
        }
        byte[] joined = new byte[left.length() + right.length()];
        left.copyTo(joined, 0);
        right.copyTo(joined, left.length());
        return Payload.of(joined);
    }
}
