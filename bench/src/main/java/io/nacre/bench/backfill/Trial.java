package io.nacre.bench.backfill;

import io.nacre.bench.testbed.TreeHeight;
import io.nacre.protocol.monitor.RecoveryRecord.Method;
import io.nacre.tools.cli.Text;

/**
 * One outage to stage and heal.
 *
 * @param transients objects that are created and deleted during the outage
 * @param repeat counts from 1; methods with the same one meet the same stale objects
 */
record Trial(
        TrialConditions conditions,
        TreeHeight height,
        StaleAmount stale,
        int transients,
        TrialMethod trialMethod,
        int repeat) {
    /** Tells a trial from the others of its experiment, and is also found in its run. */
    record Key(TrialConditions conditions, String height, String stale, TrialMethod trialMethod, int repeat) {}

    Key key() {
        return new Key(conditions, height.toString(), stale.toString(), trialMethod, repeat);
    }

    /** How far the log must reach back, or 0 to force a backfill. */
    int logEntries() {
        return trialMethod.method == Method.LOG ? Math.max(1, stale.count(conditions.objects()) + 2 * transients) : 0;
    }

    String describe() {
        return "%s, height %s, %s, %s #%d"
                .formatted(
                        conditions.describe(),
                        height,
                        stale instanceof StaleAmount.Empty
                                ? "empty target"
                                : StaleAmount.label(stale.toString()) + " stale",
                        Text.word(trialMethod),
                        repeat);
    }
}
