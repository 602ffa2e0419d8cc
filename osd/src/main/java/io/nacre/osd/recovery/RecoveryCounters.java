package io.nacre.osd.recovery;

/** What one recovery has cost so far. Bytes are those of both directions. */
final class RecoveryCounters {
    long examined;
    long pushed;
    long deleted;
    long discoveryBytes;
    long dataBytes;

    /** The part of the data bytes that the target sent. */
    long returnedBytes;

    int searchRounds;

    long repairs() {
        return pushed + deleted;
    }
}
