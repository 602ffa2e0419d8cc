package io.nacre.osd.ops;

import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A PG's open uploads. They live only in the primary's memory, so a peering aborts them all (rule 9). */
public final class OpenUploads {
    /** An upload that was aborted, and whose staged chunks are to go. */
    public record Expired(ObjectName name, Version upload) {}

    /** An upload holds no data here, so this can be far above what one client has open. */
    private static final int MAX_OPEN = 1024;

    private static final long SWEEP_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** How long an upload outlives its connection, so that its client can reconnect. */
    private static final long ORPHAN_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Clock clock;
    private final long idleNanos;
    private final Map<Version, OpenUpload> open = new TreeMap<>();
    private final Deque<Expired> aborted = new ArrayDeque<>();
    private long sweptAt;

    public OpenUploads(Clock clock, long idleNanos) {
        this.clock = clock;
        this.idleNanos = idleNanos;
        this.sweptAt = clock.nanoTime();
    }

    /**
     * Whether a step of an upload must wait. A stage waits for the bytes before it, and a commit until
     * every member has synced all of the stages (rule 9).
     */
    public boolean isEarly(WriteOp op, long committed) {
        if (op instanceof WriteOp.Stage stage) {
            OpenUpload upload = open.get(stage.upload());
            return upload != null && stage.position() > upload.position;
        } else if (op instanceof WriteOp.Commit commit) {
            OpenUpload upload = open.get(commit.upload());
            return upload != null && upload.lastCounter > committed;
        }
        return false;
    }

    /** Notes the connection that a write came by, if the write begins or feeds an upload. */
    public void attach(WriteOp op, Version version, Connection client) {
        OpenUpload upload = open.get(op instanceof WriteOp.Stage stage ? stage.upload() : version);
        if (upload != null) {
            upload.client = client;
        }
    }

    public void abortAll() {
        List.copyOf(open.values()).forEach(this::abort);
    }

    /** The next upload to clear away, if any. */
    public @Nullable Expired expired() {
        if (!open.isEmpty() && clock.nanoTime() - sweptAt >= SWEEP_NANOS) {
            long now = clock.nanoTime();
            sweptAt = now;
            open.values().stream()
                    .filter(upload -> now - upload.activeAt > timeoutNanos(upload))
                    .toList()
                    .forEach(this::abort);
        }
        return aborted.poll();
    }

    void start(OpenUpload upload) {
        if (open.size() >= MAX_OPEN) {
            abort(leastDeserving());
        }
        open.put(upload.id, upload);
        touch(upload, upload.id);
    }

    @Nullable
    OpenUpload find(ObjectName name, Version id) {
        OpenUpload upload = open.get(id);
        return upload != null && upload.name.equals(name) ? upload : null;
    }

    void touch(OpenUpload upload, Version step) {
        upload.lastCounter = step.counter();
        upload.activeAt = clock.nanoTime();
    }

    void end(OpenUpload upload) {
        open.remove(upload.id);
    }

    /** The longest-paused upload of the client that has the most, so that no client can shut the others out. */
    private OpenUpload leastDeserving() {
        Map<@Nullable Connection, Integer> counts = new HashMap<>();
        open.values().forEach(upload -> counts.merge(upload.client, 1, Integer::sum));
        return Collections.min(
                open.values(),
                Comparator.<OpenUpload>comparingInt(upload -> -counts.getOrDefault(upload.client, 0))
                        .thenComparingLong(upload -> upload.lastCounter));
    }

    private long timeoutNanos(OpenUpload upload) {
        return upload.client == null || upload.client.isOpen() ? idleNanos : Math.min(idleNanos, ORPHAN_NANOS);
    }

    private void abort(OpenUpload upload) {
        end(upload);
        aborted.add(new Expired(upload.name, upload.id));
    }
}
