package io.nacre.merkle;

/** Takes the leaves of a tree that {@link MerkleTree#ofLeaves} is loading. */
@FunctionalInterface
public interface LeafSink {
    /** Sets one leaf. Leaves may come in any order, and one that is never set is 0. */
    void set(int index, long value);
}
