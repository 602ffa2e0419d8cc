package io.nacre.wire.link;

/** What the connection layer counts. */
public enum Counter {
    BYTES_SENT,
    BYTES_RECEIVED,
    FRAMES_SENT,
    FRAMES_RECEIVED,
    MESSAGES_SENT,
    MESSAGES_RECEIVED,
    CONNECTIONS_ESTABLISHED,
    /** Frames of the wrong size, or of a kind that was not due. */
    DROPPED_MALFORMED,
    /** Frames with a sequence number that was already used. */
    DROPPED_REPLAYED,
    /** Frames that were altered, or sealed for another connection or direction. */
    DROPPED_FORGED,
    /** Authentic messages that the codec refused. */
    DROPPED_UNDECODABLE,
    /** UDP packets of no connection, or from another host than its peer's. */
    DROPPED_STRAY,
    /** Channels turned away because too many were open. */
    DROPPED_CROWDED
}
