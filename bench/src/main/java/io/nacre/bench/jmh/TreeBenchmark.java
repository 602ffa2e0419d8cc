package io.nacre.bench.jmh;

import io.nacre.merkle.LeafRange;
import io.nacre.merkle.MerkleTree;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Trees of height 18, which is what a PG of a million objects gets. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class TreeBenchmark {
    private static final int HEIGHT = 18;
    private static final int OBJECTS = 1_000_000;
    private static final int STALE = 1000;

    private final SplittableRandom random = new SplittableRandom(1);
    private final MerkleTree tree = new MerkleTree(HEIGHT);
    private final MerkleTree stale;

    public TreeBenchmark() {
        change(tree, OBJECTS);
        stale = tree.copy();
        change(tree, STALE);
    }

    private void change(MerkleTree target, int objects) {
        for (int i = 0; i < objects; i++) {
            target.update(random.nextLong(), 0, random.nextLong());
        }
    }

    /** One write, to a random leaf. */
    @Benchmark
    public long update() {
        change(tree, 1);
        return tree.root();
    }

    @Benchmark
    public List<LeafRange> compareWithThousandStale() {
        return tree.diff(stale);
    }

    /** Its allocation is the memory that these trees take, since a tree never allocates again. */
    @Benchmark
    public MerkleTree[] sixtyFourOfHeight14() {
        MerkleTree[] trees = new MerkleTree[64];
        Arrays.setAll(trees, pg -> new MerkleTree(14));
        return trees;
    }
}
