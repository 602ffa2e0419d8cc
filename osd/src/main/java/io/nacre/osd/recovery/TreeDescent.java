package io.nacre.osd.recovery;

import io.nacre.merkle.LeafRange;
import io.nacre.merkle.MerkleTree;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.PgStore;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Walks down the two trees together, several levels a round trip, to the leaves that differ. */
final class TreeDescent {
    private static final int MAX_IN_FLIGHT = 4;

    @SuppressWarnings("ArrayRecordComponent")
    private record Step(int level, int[] nodes, int round) implements Comparable<Step> {
        @Override
        public int compareTo(Step other) {
            return Integer.compare(
                    nodes[0] << (MerkleTree.MAX_HEIGHT - level),
                    other.nodes[0] << (MerkleTree.MAX_HEIGHT - other.level));
        }
    }

    private final PgStore store;
    private final OsdLimits limits;
    private final RecoveryCounters counters;
    private final int bottom;
    private final Consumer<HashRange> dirty;

    /** Leftmost first, so that the queue stays short and dirty ranges come early and in key order. */
    private final PriorityQueue<Step> todo = new PriorityQueue<>();

    private final Deque<Step> inFlight = new ArrayDeque<>();

    /** Starts at roots that differ. Both trees must reach the level {@code bottom}. */
    TreeDescent(PgStore store, OsdLimits limits, RecoveryCounters counters, int bottom, Consumer<HashRange> dirty) {
        this.store = store;
        this.limits = limits;
        this.counters = counters;
        this.bottom = bottom;
        this.dirty = dirty;
        differs(new Step(0, new int[] {0}, 1));
    }

    boolean isDone() {
        return todo.isEmpty() && inFlight.isEmpty();
    }

    PrimaryMessage.@Nullable Nodes next() {
        Step step = inFlight.size() < MAX_IN_FLIGHT ? todo.poll() : null;
        if (step == null) {
            return null;
        }
        inFlight.add(step);
        int depth = depthBelow(step.level);
        return new PrimaryMessage.Nodes(
                step.level, step.nodes, depth, store.tree().nodes().descendants(step.level, step.nodes, depth));
    }

    void onDiffering(int[] nodes) {
        Step asked = inFlight.remove();
        counters.searchRounds = Math.max(counters.searchRounds, asked.round + 1);
        differs(new Step(asked.level + depthBelow(asked.level), nodes, asked.round + 1));
    }

    void markPending(DirtyCells cells) {
        todo.forEach(step -> cells.markNodes(step.level, step.nodes));
        inFlight.forEach(step -> cells.markNodes(step.level, step.nodes));
    }

    private void differs(Step step) {
        if (step.level == bottom) {
            for (LeafRange run : LeafRange.merge(step.nodes)) {
                dirty.accept(HashRange.ofNodes(store.pg(), bottom, run.first(), run.last()));
            }
            return;
        }
        int slice = limits.sliceObjects();
        for (int from = 0; from < step.nodes.length; from += slice) {
            int[] part = Arrays.copyOfRange(step.nodes, from, Math.min(step.nodes.length, from + slice));
            todo.add(new Step(step.level, part, step.round));
        }
    }

    private int depthBelow(int level) {
        return Math.min(bottom - level, level == 0 ? 2 * limits.levelsPerRound() : limits.levelsPerRound());
    }
}
