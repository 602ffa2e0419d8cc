package io.nacre.merkle;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A complete binary tree of 64-bit digests. A leaf is the XOR of the digests of the items in it, and a parent is the
 * XOR of its children, so trees of different heights over the same items agree on every level that they share.
 *
 * <p>An item's <em>position</em> is an unsigned 64-bit value whose top {@link #height} bits pick its leaf. Level 0 is
 * the root, and level {@code n} has the nodes 0 to 2<sup>n</sup> - 1. A tree takes 16 bytes a leaf, and is not
 * thread-safe. A level or index outside the tree throws {@link IndexOutOfBoundsException}.
 *
 * <p>To compare with a remote tree, start from {@code nodes = {0}} at level 0 and repeat: one side sends {@link
 * #descendants}, and the other answers with {@link #differing}, the nodes of the next round.
 */
public final class MerkleTree {
    /** The greatest height: 16,777,216 leaves in 256 MiB. */
    public static final int MAX_HEIGHT = 24;

    private final int height;
    // Heap order: node (level, index) is in slot 2^level + index, so the parent of slot s is s / 2.
    private final long[] slots;

    /**
     * An empty tree with 2<sup>height</sup> leaves.
     *
     * @throws IllegalArgumentException unless the height is from 0 to {@link #MAX_HEIGHT}
     */
    public MerkleTree(int height) {
        this.height = checkHeight(height);
        this.slots = new long[2 << height];
    }

    /** A tree whose leaves {@code source} sets before it returns. Each parent is computed once, afterwards. */
    public static MerkleTree ofLeaves(int height, Consumer<LeafSink> source) {
        var tree = new MerkleTree(height);
        long[] slots = tree.slots;
        source.accept((index, value) -> slots[tree.slot(height, index)] = value);
        for (int slot = tree.leafCount() - 1; slot > 0; slot--) {
            slots[slot] = slots[2 * slot] ^ slots[2 * slot + 1];
        }
        return tree;
    }

    /** The level of the leaves. */
    public int height() {
        return height;
    }

    /** 2<sup>height</sup>. */
    public int leafCount() {
        return 1 << height;
    }

    /** The XOR of every digest in the tree, whatever its height; 0 when it is empty. */
    public long root() {
        return slots[1];
    }

    /** The index of the leaf in which a position falls. */
    public int leafOf(long position) {
        // Java takes a shift by 64 as a shift by 0.
        return height == 0 ? 0 : (int) (position >>> (Long.SIZE - height));
    }

    /** The value of a leaf. */
    public long leaf(int index) {
        return node(height, index);
    }

    /** The value of a node; level 0 is the root. */
    public long node(int level, int index) {
        return slots[slot(level, index)];
    }

    /** XORs {@code delta} into a leaf and its ancestors. Allocates nothing. */
    public void xorLeaf(int index, long delta) {
        for (int slot = slot(height, index); slot > 0; slot >>>= 1) {
            slots[slot] ^= delta;
        }
    }

    /** Replaces the value of a leaf, and updates its ancestors. */
    public void setLeaf(int index, long value) {
        xorLeaf(index, leaf(index) ^ value);
    }

    /** Replaces an item's digest. An absent item has the digest 0, so this also adds and removes. */
    public void update(long position, long oldDigest, long newDigest) {
        xorLeaf(leafOf(position), oldDigest ^ newDigest);
    }

    /**
     * For each node in order, the values of its 2<sup>depth</sup> descendants at {@code level + depth}.
     *
     * @throws IllegalArgumentException unless the nodes strictly ascend
     */
    public long[] descendants(int level, int[] nodes, int depth) {
        long[] values = new long[descendantCount(level, nodes, depth)];
        for (int i = 0; i < nodes.length; i++) {
            System.arraycopy(slots, slot(level, nodes[i]) << depth, values, i << depth, 1 << depth);
        }
        return values;
    }

    /**
     * The ascending indexes at {@code level + depth} where this tree differs from another. Depth 0 compares the nodes
     * themselves.
     *
     * @param theirs what the other tree's {@link #descendants} gave for the same arguments
     * @throws IllegalArgumentException if the nodes do not strictly ascend, or {@code theirs} has the wrong length
     */
    public int[] differing(int level, int[] nodes, int depth, long[] theirs) {
        int expected = descendantCount(level, nodes, depth);
        if (theirs.length != expected) {
            throw new IllegalArgumentException("%d nodes have %d descendants at depth %d, but %d values were given"
                    .formatted(nodes.length, expected, depth, theirs.length));
        }
        int levelStart = 1 << (level + depth);
        int[] found = new int[expected];
        int count = 0;
        int next = 0;
        for (int node : nodes) {
            for (int index = node << depth; index < (node + 1) << depth; index++) {
                if (slots[levelStart + index] != theirs[next++]) {
                    found[count++] = index;
                }
            }
        }
        return Arrays.copyOf(found, count);
    }

    /**
     * The leaves of the lower of the two trees at which they differ, found by descent. Equal nodes are not entered, so
     * differences that cancel in an ancestor go unseen: for digests from {@link Digests}, one time in 2<sup>64</sup>.
     */
    public List<LeafRange> diff(MerkleTree other) {
        int[] nodes = root() == other.root() ? new int[0] : new int[] {0};
        for (int level = 0; level < Math.min(height, other.height); level++) {
            nodes = differing(level, nodes, 1, other.descendants(level, nodes, 1));
        }
        return LeafRange.merge(nodes);
    }

    /** A copy of all that lies under a node. Its positions are this tree's, shifted left by {@code level} bits. */
    public MerkleTree subtree(int level, int index) {
        int top = slot(level, index);
        var subtree = new MerkleTree(height - level);
        for (int depth = 0; depth <= subtree.height; depth++) {
            System.arraycopy(slots, top << depth, subtree.slots, 1 << depth, 1 << depth);
        }
        return subtree;
    }

    /** A copy of the same items in a tree that is at most as high as this one. */
    public MerkleTree truncated(int newHeight) {
        Objects.checkIndex(newHeight, height + 1);
        var lower = new MerkleTree(newHeight);
        System.arraycopy(slots, 0, lower.slots, 0, lower.slots.length);
        return lower;
    }

    /** An independent copy. */
    public MerkleTree copy() {
        return truncated(height);
    }

    /** Whether the other is a tree of the same height with the same leaves. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof MerkleTree tree && Arrays.equals(slots, tree.slots);
    }

    @Override
    public int hashCode() {
        return 31 * slots.length + Long.hashCode(root());
    }

    @Override
    public String toString() {
        return "MerkleTree[height=%d, root=%016x]".formatted(height, root());
    }

    static int checkHeight(int height) {
        if (height < 0 || height > MAX_HEIGHT) {
            throw new IllegalArgumentException(
                    "tree height must be from 0 to %d, not %d".formatted(MAX_HEIGHT, height));
        }
        return height;
    }

    private int slot(int level, int index) {
        int width = 1 << Objects.checkIndex(level, height + 1);
        return width + Objects.checkIndex(index, width);
    }

    // The arguments may come from a peer. Distinct nodes within the level bound the count by the number of leaves.
    private int descendantCount(int level, int[] nodes, int depth) {
        Objects.checkFromIndexSize(level, depth, height);
        LeafRange.requireAscending(nodes);
        for (int node : nodes) {
            Objects.checkIndex(node, 1 << level);
        }
        return nodes.length << depth;
    }
}
