package io.nacre.tools.status;

import io.nacre.protocol.monitor.ClusterStatus;

/** The few kinds that a grid sorts the PGs' many states into, from the best to the worst. */
public enum PgDisplayState {
    CLEAN('.'),
    /** Serves, and a stale copy is being mended now. */
    RECOVERING('>'),
    /** Serves, and a stale copy waits for its turn or for space. */
    WAITING('w'),
    /** Serves, but is short of a copy, is misplaced, or counts its objects. */
    DEGRADED('d'),
    /** Pauses for a peering or a merge. */
    PEERING('p'),
    /** Does not serve: undersized, down or lost. */
    DOWN('X'),
    /** There is no quorum to tell. */
    UNKNOWN('?');

    private final char glyph;

    PgDisplayState(char glyph) {
        this.glyph = glyph;
    }

    char glyph() {
        return glyph;
    }

    static PgDisplayState of(ClusterStatus.Pg pg) {
        if (pg.clean()) {
            return CLEAN;
        }
        if (pg.state().startsWith("active")) {
            boolean running = pg.report() != null && pg.report().progress() != null;
            return running ? RECOVERING : pg.state().endsWith("recovering") ? WAITING : DEGRADED;
        }
        return switch (pg.state()) {
            case "peering", "quiet" -> PEERING;
            case "unknown" -> UNKNOWN;
            default -> DOWN;
        };
    }
}
