package io.nacre.protocol.map;

/** How a pool finds what differs once the log cannot tell. */
public enum BackfillMethod {
    MERKLE,
    FULL
}
