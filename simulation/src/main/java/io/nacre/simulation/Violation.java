package io.nacre.simulation;

/** A broken invariant. It is an error, so that no node can take it for a failure of its own. */
public final class Violation extends AssertionError {
    Violation(String invariant, String detail) {
        super(invariant + ": " + detail);
    }
}
