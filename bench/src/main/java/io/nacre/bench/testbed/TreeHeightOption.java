package io.nacre.bench.testbed;

import picocli.CommandLine.Option;

/** The flag of an experiment at one tree height. */
public final class TreeHeightOption {
    @Option(
            names = "--tree-height",
            paramLabel = "HEIGHT",
            converter = TreeHeight.Converter.class,
            description = "0 to 24, or auto (the default).")
    TreeHeight height = TreeHeight.AUTO;

    public TreeHeight get() {
        return height;
    }
}
