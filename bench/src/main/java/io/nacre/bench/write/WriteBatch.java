package io.nacre.bench.write;

import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.Setup;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What writing cost at one tree height.
 *
 * @param residentBytes of the largest OSD, as the batch ends
 */
public record WriteBatch(
        int pgs,
        String treeHeight,
        int actualHeight,
        int repeat,
        int writes,
        double writesPerSecond,
        long residentBytes) {
    /** The batches that warm the JVMs, untimed. */
    public static final int WARM_UPS = 2;

    /** Writes the setup's objects in equal batches to a fresh cluster, so that no height inherits another's memory. */
    public static List<WriteBatch> measure(Setup setup, int repeats, Duration timeout)
            throws IOException, InterruptedException {
        int writes = setup.objects() / (WARM_UPS + repeats);
        String height = new Height(setup.settings().treeHeight()).toString();
        List<WriteBatch> batches = new ArrayList<>();
        try (Rig rig = Rig.start(setup, timeout)) {
            rig.awaitQuiet();
            for (int batch = 0; batch < WARM_UPS + repeats; batch++) {
                long startNanos = System.nanoTime();
                Writes.keepInFlight(
                        rig, Writes.IN_FLIGHT, IntStream.range(batch * writes, (batch + 1) * writes), nanos -> {});
                double rate = writes * 1e9 / (double) (System.nanoTime() - startNanos);
                if (batch >= WARM_UPS) {
                    batches.add(new WriteBatch(
                            setup.settings().pgs(),
                            height,
                            Collections.max(rig.treeHeights()),
                            batches.size() + 1,
                            writes,
                            rate,
                            rig.residentBytes()));
                }
            }
            rig.verifyAll();
        }
        return batches;
    }
}
