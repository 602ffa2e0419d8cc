package io.nacre.protocol.object;

/** How a request ended. Anything but {@link #OK} changed nothing. The PG log stores ordinals: add at the end. */
public enum Status {
    OK,
    NOT_FOUND,
    /** The object is at another version, or its size changed under a large append. */
    CONFLICT,
    TOO_LARGE,
    /** The data does not match the CRC that came with it. */
    BAD_CHECKSUM,
    /** The upload was aborted, by a new interval or for being idle. It can be started again. */
    UPLOAD_LOST,
    /** No copy of some of the object's bytes matches its checksum. */
    DAMAGED,
    /** A name, offset or length is out of range. */
    INVALID,
    /** The key's role does not allow it. */
    UNAUTHORISED,
    /** The write would add data, and an OSD of its PG has no room. */
    FULL
}
