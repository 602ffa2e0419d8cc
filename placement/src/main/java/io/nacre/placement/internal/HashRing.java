package io.nacre.placement.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** A consistent-hash ring on which each OSD has virtual nodes in proportion to its weight. */
public final class HashRing implements LeafSelector.Source {
    /** A weight of 1 has 2^16 units, and so 256 virtual nodes. */
    private static final int UNITS_PER_NODE_LOG = 8;

    /** Beyond this many nodes, every OSD's are halved. Each keeps at least one. */
    private static final int MAX_NODES = 1 << 18;

    private static final long LEAF_MASK = (1 << 22) - 1;

    /** Sorted; a position in the high bits, a leaf in the low ones. */
    private final long[] nodes;

    private final int leafCount;

    public HashRing(RulePlan plan) {
        List<RulePlan.Leaf> leaves = plan.leaves();
        leafCount = leaves.size();
        long total = leaves.stream().mapToLong(RulePlan.Leaf::weight).sum();
        int shift = UNITS_PER_NODE_LOG;
        while (total >> shift > MAX_NODES) {
            shift++;
        }
        long[] all = new long[(int) (total >> shift) + leafCount];
        int size = 0;
        for (int leaf = 0; leaf < leafCount; leaf++) {
            long salt = PlacementHashes.combine(0, leaves.get(leaf).osd());
            long count = Math.max(1, leaves.get(leaf).weight() >> shift);
            for (long node = 0; node < count; node++) {
                all[size++] = (PlacementHashes.combine(salt, node) & ~LEAF_MASK) | leaf;
            }
        }
        nodes = Arrays.copyOf(all, size);
        Arrays.sort(nodes);
    }

    @Override
    public LeafSelector draw(long seed) {
        BitSet barred = new BitSet(leafCount);
        return new LeafSelector() {
            @Override
            public int pick(int from, int to, int replica) {
                if (barred.nextClearBit(from) >= to) {
                    return NONE;
                }
                int found = Arrays.binarySearch(nodes, PlacementHashes.combine(seed, replica) & ~LEAF_MASK);
                // Ends within one turn, since every leaf has a node.
                for (int at = found < 0 ? ~found : found; ; at++) {
                    int leaf = (int) (nodes[at % nodes.length] & LEAF_MASK);
                    if (leaf >= from && leaf < to && !barred.get(leaf)) {
                        return leaf;
                    }
                }
            }

            @Override
            public void bar(int from, int to) {
                barred.set(from, to);
            }
        };
    }
}
