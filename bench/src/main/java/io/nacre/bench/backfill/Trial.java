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
record Trial(Scene scene, Height height, Stale stale, int transients, Way way, int repeat) {
    /** Tells a trial from the others of its experiment, and is also found in its run. */
    record Key(Scene scene, String height, String stale, Way way, int repeat) {}

    Key key() {
        return new Key(scene, height.toString(), stale.toString(), way, repeat);
    }

    /** How far the log must reach back, or 0 to force a backfill. */
    int logEntries() {
        return way.method == Method.LOG ? Math.max(1, stale.count(scene.objects()) + 2 * transients) : 0;
    }

    String describe() {
        return "%s, height %s, %s, %s #%d"
                .formatted(
                        scene.describe(),
                        height,
                        stale instanceof Stale.Empty ? "empty target" : Stale.label(stale.toString()) + " stale",
                        Text.word(way),
                        repeat);
    }
}
