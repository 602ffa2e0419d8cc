package io.nacre.tools.cli;

import java.util.stream.Stream;

/** The exit codes of {@code osdctl}. */
public enum ExitCode {
    DONE(0),
    /** Also a check that found a fault, or a refusal of something unsafe. */
    FAILED(1),
    USAGE(2),
    NOT_FOUND(3),
    UNAVAILABLE(4),
    UNAUTHORISED(5),
    OUTCOME_UNKNOWN(6);

    private final int code;

    ExitCode(int code) {
        this.code = code;
    }

    /** {@link #FAILED} for a code that is not an error of ours. */
    public static ExitCode of(int code) {
        return Stream.of(values())
                .filter(exit -> exit.code == code && exit != DONE)
                .findFirst()
                .orElse(FAILED);
    }

    public int code() {
        return code;
    }
}
