package io.nacre.bench.rig;

import picocli.CommandLine.Option;

/** The flag of an experiment at one tree height. */
public final class HeightOption {
    @Option(
            names = "--tree-height",
            paramLabel = "HEIGHT",
            converter = Height.Converter.class,
            description = "0 to 24, or auto (the default).")
    Height height = Height.AUTO;

    public Height get() {
        return height;
    }
}
