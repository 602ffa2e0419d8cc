package io.nacre.tools.cli;

/** The exit codes of {@code osdctl}. */
public enum Exit {
    DONE(0),
    /** Also a check that found a fault, or a refusal of something unsafe. */
    FAILED(1),
    USAGE(2),
    NOT_FOUND(3),
    UNAVAILABLE(4),
    UNAUTHORISED(5),
    OUTCOME_UNKNOWN(6);

    private final int code;

    Exit(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }
}
