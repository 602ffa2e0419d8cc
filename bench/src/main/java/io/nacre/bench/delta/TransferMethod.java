package io.nacre.bench.delta;

/** A way to bring a copy up to date. */
enum TransferMethod {
    /** No pieces: whole objects, or after partial writes whole chunks. */
    OFF,
    HASHES,
    ON,
    AUTO,
    RSYNC;

    boolean cutsPieces() {
        return this != OFF && this != RSYNC;
    }
}
