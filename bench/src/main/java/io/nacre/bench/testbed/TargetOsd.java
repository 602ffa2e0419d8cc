package io.nacre.bench.testbed;

import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.tools.store.StoppedOsd;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The OSD that an experiment stops and heals. */
public final class TargetOsd {
    /** The recoveries that one restart caused, and the time from starting the process until all was clean. */
    public record RecoveryResult(List<RecoveryRecord> records, long startToCleanNanos) {}

    private final Testbed testbed;
    private final int id;

    /** Picks the OSD that leads the fewest PGs, which with one PG is never the primary. */
    public TargetOsd(Testbed testbed) {
        List<Integer> primaries =
                testbed.awaitSettled().pgs().stream().map(pg -> pg.up().get(0)).toList();
        this.testbed = testbed;
        this.id = IntStream.range(0, Testbed.OSDS)
                .boxed()
                .min(Comparator.comparingInt(osd -> Collections.frequency(primaries, osd)))
                .orElseThrow();
    }

    public int id() {
        return id;
    }

    public String name() {
        return Testbed.osd(id);
    }

    public Path dir() {
        return testbed.cluster().dataDir(name());
    }

    /** Returns once the others serve every PG without it. */
    public void stop(boolean kill) {
        if (kill) {
            testbed.cluster().kill(name());
        } else {
            testbed.cluster().stop(name());
        }
        ClusterWaits.until(
                testbed.cluster().admin(),
                testbed.deadline(),
                "the pool did not serve without " + name(),
                status -> status.pgs().stream()
                        .allMatch(pg -> pg.active() && !pg.acting().contains(id)));
    }

    /** Deletes its directory, while it is stopped. */
    public void wipe() throws IOException {
        DirectoryTrees.delete(dir());
    }

    /** Starts it as a fresh JVM, and returns once the cluster has settled. */
    public RecoveryResult heal() throws IOException {
        List<RecoveryRecord> before = testbed.cluster().admin().history();
        long startNanos = System.nanoTime();
        testbed.cluster().start(name());
        testbed.awaitClean();
        long nanos = System.nanoTime() - startNanos;
        testbed.awaitSettled();
        List<RecoveryRecord> after = testbed.cluster().admin().history();
        // The history is bounded, so its length does not tell what is new.
        int from = before.isEmpty() ? 0 : after.lastIndexOf(before.get(before.size() - 1)) + 1;
        return new RecoveryResult(List.copyOf(after.subList(from, after.size())), nanos);
    }

    /** The heights of the trees on its disk, while it is stopped. */
    public List<Integer> storedTreeHeights() {
        try (StoppedOsd stopped = StoppedOsd.open(dir())) {
            return stopped.contents().treeHeights(Testbed.POOL);
        }
    }
}
