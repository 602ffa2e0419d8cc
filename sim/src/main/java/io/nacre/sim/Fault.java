package io.nacre.sim;

/** What a {@link SimWorld} counts, each time that it really happens. */
public enum Fault {
    FRAME_LOST,
    FRAME_DELAYED,
    /** A frame overtook an earlier one. */
    FRAME_REORDERED,
    FRAME_DUPLICATED,
    /** A partition swallowed a frame. */
    FRAME_CUT,
    CRASH,
    FREEZE,
    CLOCK_DRIFT
}
