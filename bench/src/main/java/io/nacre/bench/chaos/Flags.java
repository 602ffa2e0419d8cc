package io.nacre.bench.chaos;

import io.nacre.tools.cli.Failure;

/** Checks the experiments' options. */
final class Flags {
    private Flags() {}

    static void inRange(String flag, long value, long min, long max) {
        if (value < min || value > max) {
            throw Failure.usage(flag + " cannot be " + value + "; use " + min + " to " + max);
        }
    }
}
