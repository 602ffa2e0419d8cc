package io.nacre.osd.context;

import io.nacre.protocol.map.PgId;

/** Stops the OSD when its own logic contradicts docs/guarantees.md, before that can harm any data. */
public final class Invariants {
    private Invariants() {}

    public static IllegalStateException broken(int rule, PgId pg, String detail) {
        return new IllegalStateException("rule " + rule + " is broken: PG " + pg + ": " + detail);
    }

    public static IllegalStateException illegalTransition(PgId pg, Object from, Object to) {
        return new IllegalStateException("PG " + pg + " cannot go from "
                + from.getClass().getSimpleName() + " to " + to.getClass().getSimpleName());
    }
}
