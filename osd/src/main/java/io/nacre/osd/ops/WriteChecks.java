package io.nacre.osd.ops;

import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.SystemMetadata;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Payload;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the faults of a write that do not depend on what the PG holds. A write with such a fault never enters the log.
 */
public final class WriteChecks {
    private WriteChecks() {}

    public static @Nullable Status fault(PgId pg, ObjectName name, WriteOp op) {
        if (!isValid(pg, name)) {
            return Status.INVALID;
        } else if (op instanceof WriteOp.Put put) {
            return first(
                    range(put.offset(), put.data().length()),
                    metadata(put.metadata(), put.system()),
                    payload(put.data(), put.crc()));
        } else if (op instanceof WriteOp.Truncate truncate) {
            return range(0, truncate.size());
        } else if (op instanceof WriteOp.SetMetadata set) {
            return metadata(set.metadata(), SystemMetadata.NONE);
        } else if (op instanceof WriteOp.Begin begin) {
            return range(begin.offset(), begin.length());
        } else if (op instanceof WriteOp.Stage stage) {
            return payload(stage.data(), stage.crc());
        } else if (op instanceof WriteOp.Commit commit) {
            return metadata(commit.metadata(), commit.system());
        }
        return null;
    }

    /**
     * Whether the write may need more space. An overwrite does, until the old bytes are compacted away. So does a commit
     * that brings a head or a tail.
     */
    public static boolean grows(WriteOp op, Supplier<@Nullable ObjectMeta> object) {
        if (op instanceof WriteOp.Truncate truncate) {
            ObjectMeta old = object.get();
            return old != null && truncate.size() > old.size();
        }
        if (op instanceof WriteOp.Commit commit) {
            return commit.head().length() > 0 || commit.tail().length() > 0;
        }
        return !(op instanceof WriteOp.Remove || op instanceof WriteOp.Abort);
    }

    static boolean isValid(PgId pg, ObjectName name) {
        return name.bytes().length > 0 && name.bytes().length <= Limits.MAX_NAME_BYTES && pg.contains(name.hash());
    }

    private static @Nullable Status range(long offset, long length) {
        if (offset < WriteOp.APPEND || length < 0) {
            return Status.INVALID;
        }
        return offset > Limits.MAX_OBJECT_BYTES || length > Limits.MAX_OBJECT_BYTES ? Status.TOO_LARGE : null;
    }

    private static @Nullable Status metadata(byte[] metadata, SystemMetadata system) {
        return metadata.length > Limits.MAX_METADATA_BYTES || system.attributes().length > Limits.MAX_ATTRIBUTE_BYTES
                ? Status.TOO_LARGE
                : null;
    }

    private static @Nullable Status payload(Payload data, int crc) {
        if (data.length() > Limits.MAX_PAYLOAD_BYTES) {
            return Status.TOO_LARGE;
        }
        return data.crc32c() == crc ? null : Status.BAD_CHECKSUM;
    }

    private static @Nullable Status first(@Nullable Status a, @Nullable Status b, @Nullable Status c) {
        return a != null ? a : b != null ? b : c;
    }
}
