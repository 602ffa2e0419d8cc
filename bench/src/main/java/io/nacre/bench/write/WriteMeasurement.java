package io.nacre.bench.write;

import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeight;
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
public record WriteMeasurement(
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
    public static List<WriteMeasurement> measure(TestbedSetup setup, int repeats, Duration timeout)
            throws IOException, InterruptedException {
        int writes = setup.objects() / (WARM_UPS + repeats);
        String height = new TreeHeight(setup.settings().treeHeight()).toString();
        List<WriteMeasurement> batches = new ArrayList<>();
        try (Testbed testbed = Testbed.start(setup, timeout)) {
            testbed.awaitQuiet();
            for (int batch = 0; batch < WARM_UPS + repeats; batch++) {
                long startNanos = System.nanoTime();
                WriteLoad.keepInFlight(
                        testbed,
                        WriteLoad.IN_FLIGHT,
                        IntStream.range(batch * writes, (batch + 1) * writes),
                        nanos -> {});
                double rate = writes * 1e9 / (double) (System.nanoTime() - startNanos);
                if (batch >= WARM_UPS) {
                    batches.add(new WriteMeasurement(
                            setup.settings().pgs(),
                            height,
                            Collections.max(testbed.treeHeights()),
                            batches.size() + 1,
                            writes,
                            rate,
                            testbed.residentBytes()));
                }
            }
            testbed.verifyAll();
        }
        return batches;
    }
}
