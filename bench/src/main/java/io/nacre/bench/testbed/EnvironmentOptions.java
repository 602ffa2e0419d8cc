package io.nacre.bench.testbed;

import io.nacre.protocol.map.PoolSettings;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.SizeConverter;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** Where an experiment runs and what it writes, and the checks that turn bad input away before a process starts. */
public final class EnvironmentOptions {
    private static final long MAX_SIZE = 16 << 20;
    // The monitors remember 1,000 recoveries, and a run needs one for each PG.
    private static final int MAX_PGS = 256;
    private static final long DEFAULT_HEAP_BYTES = 256 << 20;
    private static final long TREE_BYTES_PER_LEAF = 2 * Long.BYTES;
    private static final int STORED_BYTES_PER_OBJECT = 100;

    @Option(
            names = "--size",
            paramLabel = "SIZE",
            converter = SizeConverter.class,
            description = "Of each object (default: ${DEFAULT-VALUE}).")
    long size;

    @Option(names = "--seed", paramLabel = "N", description = "Decides the bytes and what changes (default: 1).")
    long seed = 1;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Where the cluster lives: on the device under test (default: the temporary directory).")
    Path dir = Path.of(System.getProperty("java.io.tmpdir"));

    public EnvironmentOptions(long size) {
        this.size = size;
    }

    /** A cluster with room for {@code objects}, and for trees of each of the heights. */
    public TestbedSetup setup(int objects, int pgs, List<TreeHeight> heights) throws IOException {
        return setup(1, objects, pgs, heights);
    }

    /** One of so many clusters that share the machine. */
    TestbedSetup setup(int clusters, int objects, int pgs, List<TreeHeight> heights) throws IOException {
        TestbedOptions.inRange("--objects", objects, 1, TestbedOptions.MAX_OBJECTS);
        TestbedOptions.inRange("--size", size, 0, MAX_SIZE);
        if (Integer.bitCount(pgs) != 1 || pgs < 0 || pgs > MAX_PGS) {
            throw Failure.usage("--pgs cannot be " + pgs + "; use a power of two from 1 to " + MAX_PGS);
        }
        if (!Files.isDirectory(dir) || !Files.isWritable(dir)) {
            throw Failure.usage("'" + dir + "' is not a writable directory; create it, or choose another --dir");
        }
        int osds = clusters * Testbed.OSDS;
        long needed = osds * (size + STORED_BYTES_PER_OBJECT) * objects;
        long free = Files.getFileStore(dir).getUsableSpace();
        if (needed > free) {
            throw Failure.usage("%d replicas need %s, but '%s' has %s free; lower --objects or choose another --dir"
                    .formatted(osds, Text.bytes(needed), dir, Text.bytes(free)));
        }
        PoolSettings settings = PoolSettings.DEFAULTS.with(Map.of(
                "pgs", Integer.toString(pgs), "tree-height", heights.get(0).toString(), "log-entries", "0"));
        return new TestbedSetup(dir, seed, objects, (int) size, settings, heapFor(osds, objects, pgs, heights));
    }

    /** An OSD lowers trees that exceed a third of its heap, and a JVM keeps a little of the heap back. */
    private List<String> heapFor(int osds, int objects, int pgs, List<TreeHeight> heights) throws IOException {
        long leaves = heights.stream()
                .mapToLong(height -> height.isAuto() ? objects : (long) pgs << height.levels())
                .max()
                .orElseThrow();
        long heap = leaves * TREE_BYTES_PER_LEAF * 7 / 2;
        if (heap <= DEFAULT_HEAP_BYTES) {
            return List.of();
        }
        long memory = Machine.of(dir).memoryBytes();
        if (osds * heap > memory) {
            throw Failure.usage("these trees need %d heaps of %s, but there is %s; lower --tree-height or --pgs"
                    .formatted(osds, Text.bytes(heap), Text.bytes(memory)));
        }
        return List.of("-Xmx" + (heap >> 20) + "m");
    }
}
