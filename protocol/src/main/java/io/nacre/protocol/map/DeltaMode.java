package io.nacre.protocol.map;

/** Whether recovery looks for the bytes of a rewritten object among those that the target holds. */
public enum DeltaMode {
    /** By hash challenges, where the link's speed and the object's size make them pay. */
    AUTO,
    ON,
    OFF,
    /** By sending whole hashes: the baseline that challenges are measured against. */
    HASHES
}
