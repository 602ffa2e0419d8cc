package io.nacre.merkle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class MerkleTreeTest {
    @Property(tries = 150, seed = "1")
    void updatesGiveTheTreeComputedFromScratch(@ForAll long seed, @ForAll @IntRange(max = 10) int height) {
        var random = new Random(seed);
        long[] positions = random.longs(60).toArray();
        positions[0] = 0;
        positions[1] = -1;
        Map<Long, Long> items = new TreeMap<>();
        var tree = new MerkleTree(height);
        for (int i = 0; i < 200; i++) {
            long position = positions[random.nextInt(positions.length)];
            long digest = random.nextInt(4) == 0 ? 0 : random.nextLong();
            tree.update(position, items.getOrDefault(position, 0L), digest);
            items.put(position, digest);
        }

        for (int level = 0; level <= height; level++) {
            assertThat(tree.descendants(0, new int[] {0}, level)).isEqualTo(level(items, level));
            assertThat(tree.truncated(level)).isEqualTo(treeOf(items, level));
        }
        int level = random.nextInt(height + 1);
        int index = random.nextInt(1 << level);
        var subtree = new MerkleTree(height - level);
        items.forEach((position, digest) ->
                subtree.update(position << level, 0, prefix(position, level) == index ? digest : 0));
        assertThat(tree.subtree(level, index)).isEqualTo(subtree);
    }

    @Property(tries = 150, seed = "2")
    void descentFindsExactlyTheLeavesThatDiffer(
            @ForAll long seed, @ForAll @IntRange(max = 10) int ourHeight, @ForAll @IntRange(max = 10) int theirHeight) {
        var random = new Random(seed);
        Map<Long, Long> ourItems = new TreeMap<>();
        random.longs(100).forEach(position -> ourItems.put(position, random.nextLong()));
        Map<Long, Long> theirItems = new TreeMap<>(ourItems);
        random.longs(random.nextInt(40)).forEach(position -> theirItems.put(position, random.nextLong()));
        int shared = Math.min(ourHeight, theirHeight);
        long[] ourLeaves = level(ourItems, shared);
        long[] theirLeaves = level(theirItems, shared);
        int[] expected = IntStream.range(0, 1 << shared)
                .filter(i -> ourLeaves[i] != theirLeaves[i])
                .toArray();
        MerkleTree ours = treeOf(ourItems, ourHeight);
        MerkleTree theirs = treeOf(theirItems, theirHeight);

        int[] nodes = {0};
        int level = 0;
        do {
            int depth = random.nextInt(shared - level + 1);
            nodes = ours.differing(level, nodes, depth, theirs.descendants(level, nodes, depth));
            level += depth;
        } while (level < shared);

        assertThat(nodes).isEqualTo(expected);
        assertThat(ours.diff(theirs)).isEqualTo(LeafRange.merge(expected));
    }

    @Test
    void theHighestTreeReachesItsLastLeaf() {
        var tree = new MerkleTree(MerkleTree.MAX_HEIGHT);
        tree.update(-1, 0, 5);
        tree.setLeaf(0, 3);
        assertThat(tree.leaf((1 << 24) - 1)).isEqualTo(5);
        assertThat(tree.root()).isEqualTo(6);
    }

    @Test
    void rangesMergeNeighboursAndKnowTheirPositions() {
        assertThat(LeafRange.merge(new int[] {0, 1, 2, 4, 6, 7}))
                .containsExactly(new LeafRange(0, 2), new LeafRange(4, 4), new LeafRange(6, 7));
        assertThat(LeafRange.merge(new int[0])).isEmpty();
        assertThat(new LeafRange(8, 9).firstPosition(4)).isEqualTo(0x8000_0000_0000_0000L);
        assertThat(new LeafRange(8, 9).lastPosition(4)).isEqualTo(0x9FFF_FFFF_FFFF_FFFFL);
        assertThat(new LeafRange(0, 0).lastPosition(0)).isEqualTo(-1);
    }

    @Test
    void refusesWhatLiesOutsideTheTree() {
        var tree = new MerkleTree(3);
        assertThatThrownBy(() -> new MerkleTree(25)).hasMessageContaining("from 0 to 24");
        assertThatThrownBy(() -> new MerkleTree(-1)).hasMessageContaining("from 0 to 24");
        assertThatThrownBy(() -> tree.xorLeaf(-1, 1)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> tree.node(1, 2)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> tree.descendants(2, new int[] {0}, 2)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> tree.descendants(1, new int[] {1, 1}, 1)).hasMessageContaining("ascend");
        assertThatThrownBy(() -> tree.differing(0, new int[] {0}, 2, new long[3]))
                .hasMessageContaining("3 values");
    }

    private static MerkleTree treeOf(Map<Long, Long> items, int height) {
        long[] leaves = level(items, height);
        return MerkleTree.ofLeaves(
                height, sink -> IntStream.range(0, leaves.length).forEach(i -> sink.set(i, leaves[i])));
    }

    private static long[] level(Map<Long, Long> items, int level) {
        long[] nodes = new long[1 << level];
        items.forEach((position, digest) -> nodes[prefix(position, level)] ^= digest);
        return nodes;
    }

    private static int prefix(long position, int bits) {
        return new BigInteger(Long.toUnsignedString(position))
                .shiftRight(64 - bits)
                .intValueExact();
    }
}
