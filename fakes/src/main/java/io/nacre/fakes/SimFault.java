package io.nacre.fakes;

/** What a {@link SimWorld} counts, each time that it really happens. */
public enum SimFault {
    FRAME_LOST,
    FRAME_DELAYED,
    /** A frame overtook an earlier one. */
    FRAME_REORDERED,
    FRAME_DUPLICATED,
    /** A partition swallowed a frame. */
    FRAME_CUT,
    /** A connection ended as if its peer had died, though the peer lives. */
    FALSE_HINT,
    CRASH,
    FREEZE,
    CLOCK_DRIFT
}
