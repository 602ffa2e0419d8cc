package io.nacre.storage;

/** A key space of its own. Keys sort as unsigned bytes. */
public record Column(String name, Use use) {
    /** How a column is used, so that the store can tune for it. */
    public enum Use {
        /** Small values, looked up and scanned. */
        INDEX,
        /** Payloads, looked up by key. */
        BULK,
        /** Small values, written often and seldom read. */
        JOURNAL,
        /** Small values, written in no order, and read just after opening. A later read may sort all recent writes. */
        SCATTERED
    }
}
