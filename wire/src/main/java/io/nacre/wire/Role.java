package io.nacre.wire;

/** What a key allows. */
public enum Role {
    /** Reads the map, and reads and writes objects. */
    CLIENT,
    /** Also changes the map. */
    ADMIN,
    /** Also replicates and votes. */
    DAEMON;

    public boolean allows(Role needed) {
        return compareTo(needed) >= 0;
    }
}
