package io.nacre.osd.ops;

import io.nacre.merkle.Crc;
import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.SystemMetadata;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a client's write into a change. A refusal that depends on the PG's state is a plan too. It is logged, so that a
 * retry gets the same answer (rule 7).
 */
public final class WritePlanner {
    private static final byte[] NO_METADATA = new byte[0];

    private final Clock clock;
    private final PgStore store;
    private final OpenUploads uploads;

    public WritePlanner(Clock clock, PgStore store, OpenUploads uploads) {
        this.clock = clock;
        this.store = store;
        this.uploads = uploads;
    }

    public OpenUploads uploads() {
        return uploads;
    }

    /** Whether the write's effect depends on what the object is now. */
    public boolean dependsOnObject(ObjectName name, WriteOp op) {
        if (op instanceof WriteOp.Put put) {
            return put.offset() != WriteOp.REPLACE || put.ifVersion() != null;
        } else if (op instanceof WriteOp.Begin begin) {
            return begin.offset() != WriteOp.REPLACE || begin.ifVersion() != null;
        } else if (op instanceof WriteOp.Commit commit) {
            OpenUpload upload = uploads.find(name, commit.upload());
            return upload != null && dependsOnObject(name, upload.begin);
        }
        return !(op instanceof WriteOp.Stage || op instanceof WriteOp.Abort);
    }

    /**
     * Plans a write. The caller must apply the plan, since planning advances the state of an upload. If this throws,
     * that state is unchanged.
     */
    public WritePlan plan(ObjectName name, @Nullable ObjectMeta old, WriteOp op, Version version, int chunkSize)
            throws DamageException {
        if (op instanceof WriteOp.Put put) {
            long start = start(put.offset(), old);
            List<ObjectEdit.Fragment> fragments = List.of(new ObjectEdit.Fragment(start, put.data()));
            ObjectEdit edit = edit(
                    base(put.offset(), old),
                    chunkSize,
                    start + put.data().length(),
                    fragments,
                    null,
                    put.offset() == WriteOp.REPLACE ? put.metadata() : NO_METADATA);
            return holds(put.ifVersion(), old)
                    ? verified(
                            apply(name, edit, version, put.system()),
                            put.offset(),
                            old,
                            put.data().length(),
                            put.crc())
                    : WritePlan.refused(Status.CONFLICT, version);
        } else if (op instanceof WriteOp.Begin begin) {
            return begin(name, old, begin, version, chunkSize);
        } else if (op instanceof WriteOp.Stage stage) {
            OpenUpload upload = uploads.find(name, stage.upload());
            return upload == null ? lost(version) : stage(upload, stage, version);
        } else if (op instanceof WriteOp.Commit commit) {
            OpenUpload upload = uploads.find(name, commit.upload());
            return upload == null ? lost(version) : commit(upload, old, commit, version);
        } else if (op instanceof WriteOp.Abort abort) {
            OpenUpload upload = uploads.find(name, abort.upload());
            return upload == null ? lost(version) : drop(upload, Status.OK, version);
        }
        return old == null ? WritePlan.refused(Status.NOT_FOUND, version) : alter(name, old, op, version);
    }

    private WritePlan alter(ObjectName name, ObjectMeta old, WriteOp op, Version version) throws DamageException {
        if (op instanceof WriteOp.Remove remove && holds(remove.ifVersion(), old)) {
            return WritePlan.of(Status.OK, version, new ObjectChange.Remove());
        } else if (op instanceof WriteOp.Truncate cut && holds(cut.ifVersion(), old)) {
            return apply(
                    name,
                    new ObjectEdit(old, new ChunkGrid(cut.size(), old.chunkSize()), List.of(), null, old.metadata()),
                    version,
                    SystemMetadata.NONE);
        } else if (op instanceof WriteOp.SetMetadata set && holds(set.ifVersion(), old)) {
            return apply(
                    name,
                    new ObjectEdit(old, old.grid(), List.of(), null, set.metadata()),
                    version,
                    new SystemMetadata(0, old.system().attributes()));
        }
        return WritePlan.refused(Status.CONFLICT, version);
    }

    private WritePlan begin(
            ObjectName name, @Nullable ObjectMeta old, WriteOp.Begin begin, Version version, int poolChunkSize) {
        ObjectMeta base = base(begin.offset(), old);
        int chunkSize = base == null ? poolChunkSize : base.chunkSize();
        long start = start(begin.offset(), old);
        if (!holds(begin.ifVersion(), old)) {
            return WritePlan.refused(Status.CONFLICT, version);
        }
        if (start + begin.length() > Limits.maxObjectBytes(chunkSize)) {
            return WritePlan.refused(Status.TOO_LARGE, version);
        }
        var upload = new OpenUpload(name, version, begin, start, chunkSize);
        uploads.start(upload);
        return new WritePlan(upload.grid().asResult(version), new ObjectChange.None());
    }

    private static WritePlan lost(Version version) {
        return WritePlan.refused(Status.UPLOAD_LOST, version);
    }

    private WritePlan stage(OpenUpload upload, WriteOp.Stage stage, Version version) {
        if (!upload.isNext(stage)) {
            return drop(upload, Status.INVALID, version);
        }
        if (upload.start + upload.position + stage.data().length() > Limits.maxObjectBytes(upload.chunkSize)) {
            return drop(upload, Status.TOO_LARGE, version);
        }
        uploads.touch(upload, version);
        return WritePlan.of(Status.OK, version, new ObjectChange.Stage(upload.add(stage.data(), stage.crc())));
    }

    private WritePlan commit(OpenUpload upload, @Nullable ObjectMeta old, WriteOp.Commit commit, Version version)
            throws DamageException {
        if (!upload.isCompletedBy(commit)) {
            return drop(upload, Status.BAD_CHECKSUM, version);
        }
        long offset = upload.begin.offset();
        ObjectMeta base = base(offset, old);
        boolean fits = start(offset, old) == upload.start && (base == null || base.chunkSize() == upload.chunkSize);
        if (!fits || !holds(upload.begin.ifVersion(), old)) {
            return drop(upload, Status.CONFLICT, version);
        }
        ObjectEdit edit = edit(
                base,
                upload.chunkSize,
                upload.start + commit.length(),
                upload.fragments(commit),
                upload.staged(),
                offset == WriteOp.REPLACE ? commit.metadata() : NO_METADATA);
        WritePlan plan = verified(
                apply(upload.name, edit, version, commit.system()), offset, old, commit.length(), commit.crc());
        uploads.end(upload);
        return plan.result().status() == Status.OK
                ? plan
                : drop(upload, plan.result().status(), version);
    }

    private WritePlan drop(OpenUpload upload, Status status, Version version) {
        uploads.end(upload);
        return WritePlan.of(status, version, new ObjectChange.Unstage(upload.id));
    }

    private WritePlan apply(ObjectName name, ObjectEdit edit, Version version, SystemMetadata given)
            throws DamageException {
        if (edit.grid().size() > Limits.maxObjectBytes(edit.grid().chunkSize())) {
            return WritePlan.refused(Status.TOO_LARGE, version);
        }
        // Only the primary looks at a clock. Every other copy takes the time from the record.
        long modified = given.modifiedMillis() == 0 ? clock.wallMillis() : given.modifiedMillis();
        return edit.plan(store, name, version, new SystemMetadata(modified, given.attributes()));
    }

    /**
     * Checks a planned put or append from end to end. The client's CRC determines what the whole object's CRC must be,
     * and the plan must agree with it.
     */
    private static WritePlan verified(WritePlan plan, long offset, @Nullable ObjectMeta old, long length, int crc) {
        if (offset >= 0 || plan.result().status() != Status.OK) {
            return plan;
        }
        int expected = offset == WriteOp.APPEND && old != null ? Crc.CRC32C.concat(old.crc(), crc, length) : crc;
        return plan.result().crc() == expected
                ? plan
                : WritePlan.refused(Status.BAD_CHECKSUM, plan.result().version());
    }

    private static ObjectEdit edit(
            @Nullable ObjectMeta base,
            int chunkSize,
            long end,
            List<ObjectEdit.Fragment> fragments,
            ObjectChange.@Nullable StagedRun staged,
            byte[] metadata) {
        return base == null
                ? new ObjectEdit(null, new ChunkGrid(end, chunkSize), fragments, staged, metadata)
                : new ObjectEdit(
                        base,
                        new ChunkGrid(Math.max(base.size(), end), base.chunkSize()),
                        fragments,
                        staged,
                        base.metadata());
    }

    private static @Nullable ObjectMeta base(long offset, @Nullable ObjectMeta old) {
        return offset == WriteOp.REPLACE ? null : old;
    }

    private static long start(long offset, @Nullable ObjectMeta old) {
        return offset == WriteOp.APPEND && old != null ? old.size() : Math.max(0, offset);
    }

    private static boolean holds(@Nullable Version ifVersion, @Nullable ObjectMeta old) {
        return ifVersion == null || ifVersion.equals(old == null ? Version.ZERO : old.version());
    }
}
