package io.nacre.bench.rig;

import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.cluster.Trees;
import io.nacre.tools.cluster.Waits;
import io.nacre.tools.store.StoppedOsd;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The OSD that an experiment stops and heals. */
public final class Victim {
    /** The recoveries that one restart caused, and the time from starting the process until all was clean. */
    public record Healing(List<RecoveryRecord> records, long startToCleanNanos) {}

    private final Rig rig;
    private final int id;

    /** Picks the OSD that leads the fewest PGs, which with one PG is never the primary. */
    public Victim(Rig rig) {
        List<Integer> primaries =
                rig.awaitSettled().pgs().stream().map(pg -> pg.up().get(0)).toList();
        this.rig = rig;
        this.id = IntStream.range(0, Rig.OSDS)
                .boxed()
                .min(Comparator.comparingInt(osd -> Collections.frequency(primaries, osd)))
                .orElseThrow();
    }

    public int id() {
        return id;
    }

    public String name() {
        return Rig.osd(id);
    }

    public Path dir() {
        return rig.cluster().dataDir(name());
    }

    /** Returns once the others serve every PG without it. */
    public void stop(boolean kill) {
        if (kill) {
            rig.cluster().kill(name());
        } else {
            rig.cluster().stop(name());
        }
        Waits.until(
                rig.cluster().admin(),
                rig.deadline(),
                "the pool did not serve without " + name(),
                status -> status.pgs().stream()
                        .allMatch(pg -> pg.active() && !pg.acting().contains(id)));
    }

    /** Deletes its directory, while it is stopped. */
    public void wipe() throws IOException {
        Trees.delete(dir());
    }

    /** Starts it as a fresh JVM, and returns once the cluster has settled. */
    public Healing heal() throws IOException {
        List<RecoveryRecord> before = rig.cluster().admin().history();
        long startNanos = System.nanoTime();
        rig.cluster().start(name());
        rig.awaitClean();
        long nanos = System.nanoTime() - startNanos;
        rig.awaitSettled();
        List<RecoveryRecord> after = rig.cluster().admin().history();
        // The history is bounded, so its length does not tell what is new.
        int from = before.isEmpty() ? 0 : after.lastIndexOf(before.get(before.size() - 1)) + 1;
        return new Healing(List.copyOf(after.subList(from, after.size())), nanos);
    }

    /** The heights of the trees on its disk, while it is stopped. */
    public List<Integer> storedTreeHeights() {
        try (StoppedOsd stopped = StoppedOsd.open(dir())) {
            return stopped.contents().treeHeights(Rig.POOL);
        }
    }
}
