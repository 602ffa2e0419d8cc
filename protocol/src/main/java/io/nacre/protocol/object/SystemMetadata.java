package io.nacre.protocol.object;

/**
 * What an object's record holds apart from the user's metadata. It is replicated with the record, and is in no digest.
 *
 * @param modifiedMillis the wall-clock time of the version's write, since 1970. It is 0 in a record of release 0.1, and
 *     in a write that leaves the time to the primary.
 * @param attributes opaque bytes that describe the object's data, such as an ETag. A write that changes the data
 *     replaces them.
 */
@SuppressWarnings("ArrayRecordComponent")
public record SystemMetadata(long modifiedMillis, byte[] attributes) {
    public static final SystemMetadata NONE = new SystemMetadata(0, new byte[0]);

    public boolean isEmpty() {
        return modifiedMillis == 0 && attributes.length == 0;
    }
}
