package io.nacre.bench.testbed;

import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of an experiment on one cluster. */
public final class TestbedOptions {
    public static final int MAX_OBJECTS = 10_000_000;

    @Option(names = "--pgs", paramLabel = "N", description = "Placement groups (default: ${DEFAULT-VALUE}).")
    int pgs;

    @Mixin
    EnvironmentOptions environment;

    public TestbedOptions() {
        this(1024, 1);
    }

    /** With other defaults. */
    public TestbedOptions(long size, int pgs) {
        this.environment = new EnvironmentOptions(size);
        this.pgs = pgs;
    }

    public static void inRange(String flag, long value, long min, long max) {
        if (value < min || value > max) {
            throw Failure.usage(flag + " cannot be " + value + "; use " + min + " to " + max);
        }
    }

    /** A cluster with room for {@code objects}, and for trees of each of the heights. */
    public TestbedSetup setup(int objects, List<TreeHeight> heights) throws IOException {
        return environment.setup(objects, pgs, heights);
    }

    /** The same for one of two clusters that share the machine. */
    public TestbedSetup setupOneOfTwo(int objects, List<TreeHeight> heights) throws IOException {
        return environment.setup(2, objects, pgs, heights);
    }
}
