package io.nacre.bench.backfill;

import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.Setup;
import io.nacre.bench.rig.Victim;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.monitor.RecoveryRecord.Method;
import io.nacre.tools.cli.Text;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * What one trial measured: a row of the CSV. PGs recover side by side, so their counts add up, while rounds and seconds
 * are the largest.
 *
 * @param treeHeight as asked for, while {@code actualHeight} is that of the highest tree
 */
record Run(
        int objects,
        int size,
        int pgs,
        long seed,
        boolean killed,
        String treeHeight,
        int actualHeight,
        String stale,
        int staleObjects,
        int transientObjects,
        Method method,
        int repeat,
        long objectsExamined,
        long objectsPushed,
        long objectsDeleted,
        long discoveryBytes,
        long dataBytes,
        long searchRounds,
        double seconds,
        double startToCleanSeconds) {

    /** Fails unless each PG recovered once, by the method asked for, and just the stale objects were pushed. */
    static Run verified(Setup setup, Trial trial, boolean killed, int actualHeight, Victim.Healing healing) {
        List<RecoveryRecord> records = healing.records();
        int pgs = setup.settings().pgs();
        expect(trial, "recoveries", pgs, records.size());
        records.forEach(record -> expect(trial, "method", Text.word(trial.method()), Text.word(record.method())));
        Run run = new Run(
                trial.objects(),
                setup.size(),
                pgs,
                setup.seed(),
                killed,
                trial.height().toString(),
                actualHeight,
                trial.stale().toString(),
                trial.staleObjects(),
                trial.transients(),
                trial.method(),
                trial.repeat(),
                sum(records, RecoveryRecord::examined),
                sum(records, RecoveryRecord::pushed),
                sum(records, RecoveryRecord::deleted),
                sum(records, RecoveryRecord::discoveryBytes),
                sum(records, RecoveryRecord::dataBytes),
                max(records, RecoveryRecord::searchRounds),
                (double) max(records, RecoveryRecord::nanos) / 1e9,
                (double) healing.startToCleanNanos() / 1e9);
        expect(trial, "objects pushed", (long) trial.staleObjects(), run.objectsPushed);
        expect(trial, "objects deleted", 0L, run.objectsDeleted);
        return run;
    }

    private static <T> void expect(Trial trial, String what, T expected, T actual) {
        if (!expected.equals(actual)) {
            throw Rig.unverified("%s: %s should be %s, not %s".formatted(trial.describe(), what, expected, actual));
        }
    }

    private static long sum(List<RecoveryRecord> records, ToLongFunction<RecoveryRecord> figure) {
        return records.stream().mapToLong(figure).sum();
    }

    private static long max(List<RecoveryRecord> records, ToLongFunction<RecoveryRecord> figure) {
        return records.stream().mapToLong(figure).max().orElseThrow();
    }
}
