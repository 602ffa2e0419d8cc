package io.nacre.protocol.object;

import io.nacre.wire.Payload;
import org.jspecify.annotations.Nullable;

/**
 * A change to one object. Each {@code crc} is the CRC32C of the data beside it. With an {@code ifVersion} the change
 * applies only to that version, where {@link Version#ZERO} stands for a missing object.
 */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface WriteOp {
    /** As an offset: the data replaces the object, and its metadata. */
    long REPLACE = -1;

    /** As an offset: the data goes at the object's end. */
    long APPEND = -2;

    /**
     * Writes data at an offset, or by {@link #REPLACE} or {@link #APPEND}. It creates a missing object, and fills a gap
     * with zeros. The metadata counts only with {@code REPLACE}.
     */
    record Put(
            long offset,
            Payload data,
            int crc,
            byte[] metadata,
            @Nullable Version ifVersion,
            SystemMetadata system) implements WriteOp {
        public Put(long offset, Payload data, int crc, byte[] metadata, @Nullable Version ifVersion) {
            this(offset, data, crc, metadata, ifVersion, SystemMetadata.NONE);
        }
    }

    record Remove(@Nullable Version ifVersion) implements WriteOp {}

    /** Cuts the object, or extends it with zeros. */
    record Truncate(long size, @Nullable Version ifVersion) implements WriteOp {}

    record SetMetadata(byte[] metadata, @Nullable Version ifVersion) implements WriteOp {}

    /**
     * Starts a {@link Put} too large for one request. The result's version names the upload, and the result holds
     * its {@link UploadGrid}.
     *
     * @param length the total if it is known, so that an upload past a limit is refused at once; otherwise 0
     */
    record Begin(long offset, long length, @Nullable Version ifVersion) implements WriteOp {}

    /** The upload's next whole chunks, from {@code position} in its data. One that comes early is told to retry. */
    record Stage(Version upload, long position, Payload data, int crc) implements WriteOp {}

    /** Applies the upload. Send it once every stage is done; length and CRC cover all its data. */
    record Commit(
            Version upload, long length, int crc, byte[] metadata, Payload head, Payload tail, SystemMetadata system)
            implements WriteOp {
        public Commit(Version upload, long length, int crc, byte[] metadata, Payload head, Payload tail) {
            this(upload, length, crc, metadata, head, tail, SystemMetadata.NONE);
        }
    }

    record Abort(Version upload) implements WriteOp {}
}
