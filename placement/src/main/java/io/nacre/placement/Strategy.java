package io.nacre.placement;

/** How a PG picks among the OSDs that its rule allows. */
public enum Strategy {
    /** Every OSD draws a weighted straw (straw2), and the best draws win. */
    STRAW,
    /** The PG is hashed onto a ring of virtual nodes once for each replica, and goes to the successors. */
    RING
}
