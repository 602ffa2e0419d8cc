package io.nacre.wire;

/** Why a connection ended. After any of these, messages may have been lost in both directions. */
public enum CloseReason {
    /** The peer closed it, or no longer knows it. */
    RESET,
    /** The peer's operating system says that its process is gone. A hint to act early, never a proof. */
    PEER_GONE,
    /** Nothing was heard for too long. */
    TIMED_OUT,
    /** A frame went missing, or could not be decoded. */
    BROKEN,
    /** The peer fell too far behind. */
    OVERFLOW,
    /** The two ends hold different keys. */
    UNAUTHORISED,
    /** The two ends speak different protocol versions. */
    INCOMPATIBLE
}
