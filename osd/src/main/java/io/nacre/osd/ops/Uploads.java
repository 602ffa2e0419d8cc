package io.nacre.osd.ops;

import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A PG's open uploads. They live in the primary's memory only, so a peering ends them all. */
public final class Uploads {
    /** An upload that was aborted, and whose staged chunks are to go. */
    public record Expired(ObjectName name, Version upload) {}

    private static final int MAX_OPEN = 64;

    private final Clock clock;
    private final long idleNanos;
    private final Map<Version, Upload> open = new TreeMap<>();
    private final Deque<Expired> aborted = new ArrayDeque<>();

    public Uploads(Clock clock, long idleNanos) {
        this.clock = clock;
        this.idleNanos = idleNanos;
    }

    /** Whether the step must wait: for room, for earlier bytes, or for every member to have synced all the stages. */
    public boolean isEarly(WriteOp op, long committed) {
        if (op instanceof WriteOp.Stage stage) {
            Upload upload = open.get(stage.upload());
            return upload != null && stage.position() > upload.length;
        } else if (op instanceof WriteOp.Commit commit) {
            Upload upload = open.get(commit.upload());
            return upload != null && upload.lastCounter > committed;
        }
        return op instanceof WriteOp.Begin && open.size() >= MAX_OPEN;
    }

    public void abortAll() {
        List.copyOf(open.values()).forEach(this::abort);
    }

    /** The next upload to clear away, if any. */
    public @Nullable Expired expired() {
        if (!open.isEmpty()) {
            long now = clock.nanoTime();
            open.values().stream()
                    .filter(upload -> now - upload.activeAt > idleNanos)
                    .toList()
                    .forEach(this::abort);
        }
        return aborted.poll();
    }

    void start(Upload upload) {
        open.put(upload.id, upload);
        touch(upload, upload.id);
    }

    @Nullable
    Upload find(ObjectName name, Version id) {
        Upload upload = open.get(id);
        return upload != null && upload.name.equals(name) ? upload : null;
    }

    void touch(Upload upload, Version step) {
        upload.lastCounter = step.counter();
        upload.activeAt = clock.nanoTime();
    }

    void end(Upload upload) {
        open.remove(upload.id);
    }

    private void abort(Upload upload) {
        end(upload);
        aborted.add(new Expired(upload.name, upload.id));
    }
}
