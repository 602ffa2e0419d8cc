package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.protocol.monitor.RecoveryRecord.Method;
import io.nacre.tools.cli.Text;

/**
 * One outage to stage and heal.
 *
 * @param transients objects that are created and deleted during the outage
 * @param repeat counts from 1; methods with the same one meet the same stale objects
 */
record Trial(int objects, Height height, Stale stale, int transients, Method method, int repeat) {
    int staleObjects() {
        return stale.count(objects);
    }

    /** How far the log must reach back, or 0 to force a backfill. */
    int logEntries() {
        return method == Method.LOG ? Math.max(1, staleObjects() + 2 * transients) : 0;
    }

    /** The same for all repeats. */
    Trial series() {
        return new Trial(objects, height, stale, transients, method, 1);
    }

    /** The full scan of the same outage. */
    Trial baseline() {
        return new Trial(objects, height, stale, transients, Method.FULL, repeat);
    }

    String describe() {
        return "%s, height %s, %s, %s #%d"
                .formatted(
                        Text.count(objects, "object"),
                        height,
                        stale instanceof Stale.Empty ? "empty target" : stale + "% stale",
                        Text.word(method),
                        repeat);
    }
}
