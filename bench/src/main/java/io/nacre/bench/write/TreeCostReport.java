package io.nacre.bench.write;

import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.tools.cli.Text;
import java.util.List;
import java.util.Locale;

/** The result of {@code bench tree-cost}; {@code ratio} is the rate with the tree over that at height 0. */
record TreeCostReport(Machine machine, long seed, int objects, int size, int pgs, Side tree, Side flat, double ratio) {
    /** A second short of the silence that closes a connection. */
    private static final double SAFE_FREEZE_SECONDS = 2;

    /** {@code treeHeight} is that of the highest tree at the end. */
    record Side(int treeHeight, double seconds, double writesPerSecond, double longestFreezeSeconds) {
        String line() {
            return "tree height %d: %s writes/s, in %s"
                    .formatted(treeHeight, Text.count(Math.round(writesPerSecond)), Text.seconds(seconds));
        }
    }

    static TreeCostReport of(Machine machine, TestbedSetup setup, int objects, Side tree, Side flat) {
        return new TreeCostReport(
                machine,
                setup.seed(),
                objects,
                setup.size(),
                setup.settings().pgs(),
                tree,
                flat,
                tree.writesPerSecond / flat.writesPerSecond);
    }

    /** A cluster that had to reconnect paid for that in its next turn. */
    private String doubt() {
        double longest = Math.max(flat.longestFreezeSeconds, tree.longestFreezeSeconds);
        return longest < SAFE_FREEZE_SECONDS
                ? ""
                : ", but a freeze of %s may have closed connections; repeat it, or lower --size"
                        .formatted(Text.seconds(longest));
    }

    List<String> lines() {
        return List.of(
                machine.line(),
                "%s of %s to each of two clusters in turns, %d in flight, %s"
                        .formatted(
                                Text.count(objects, "write"),
                                Text.bytes(size),
                                WriteLoad.IN_FLIGHT,
                                Text.count(pgs, "PG")),
                flat.line(),
                tree.line(),
                String.format(Locale.ROOT, "ratio %.3f", ratio) + doubt(),
                "",
                "All six replicas hold the expected bytes.");
    }
}
