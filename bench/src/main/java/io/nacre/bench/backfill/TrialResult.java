package io.nacre.bench.backfill;

import io.nacre.bench.testbed.TargetOsd;
import io.nacre.bench.testbed.Testbed;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.cli.Text;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * What one trial measured: a row of the CSV. PGs recover side by side, so their counts add up, while rounds and seconds
 * are the largest.
 *
 * @param treeHeight as asked for, while {@code actualHeight} is that of the highest tree
 * @param residentBytes of the largest OSD, once all is clean
 */
record TrialResult(
        int objects,
        int size,
        int pgs,
        long seed,
        boolean killed,
        boolean thinned,
        TrialConditions.Changes changes,
        TrialConditions.Cache cache,
        String treeHeight,
        int actualHeight,
        String stale,
        int staleObjects,
        int transientObjects,
        TrialMethod method,
        int repeat,
        long objectsExamined,
        long predictedExamined,
        long objectsPushed,
        long objectsDeleted,
        long leaves,
        long leavesOccupied,
        long predictedOccupied,
        long discoveryBytes,
        long dataBytes,
        long searchRounds,
        long residentBytes,
        double seconds,
        double startToCleanSeconds) {

    /** The outage as it was staged, and what theory makes of it. */
    record Outage(
            int staleObjects,
            int height,
            long leaves,
            long leavesOccupied,
            long predictedOccupied,
            long predictedExamined) {}

    /** Fails unless each PG recovered once, by the method asked for, and just the stale objects were pushed. */
    static TrialResult verified(
            BackfillExperiment.Load load,
            Trial trial,
            Outage outage,
            TargetOsd.RecoveryResult recovered,
            long residentBytes) {
        List<RecoveryRecord> records = recovered.records();
        TrialConditions conditions = trial.conditions();
        expect(trial, "recoveries", conditions.pgs(), records.size());
        records.forEach(
                record -> expect(trial, "method", Text.word(trial.trialMethod().method), Text.word(record.method())));
        TrialResult run = new TrialResult(
                conditions.objects(),
                load.setup().size(),
                conditions.pgs(),
                load.setup().seed(),
                load.kill(),
                load.thinned(),
                conditions.changes(),
                conditions.cache(),
                trial.height().toString(),
                outage.height,
                trial.stale().toString(),
                outage.staleObjects,
                trial.transients(),
                trial.trialMethod(),
                trial.repeat(),
                sum(records, RecoveryRecord::examined),
                outage.predictedExamined,
                sum(records, RecoveryRecord::pushed),
                sum(records, RecoveryRecord::deleted),
                outage.leaves,
                outage.leavesOccupied,
                outage.predictedOccupied,
                sum(records, RecoveryRecord::discoveryBytes),
                sum(records, RecoveryRecord::dataBytes),
                max(records, RecoveryRecord::searchRounds),
                residentBytes,
                (double) max(records, RecoveryRecord::nanos) / 1e9,
                (double) recovered.startToCleanNanos() / 1e9);
        expect(trial, "objects pushed", (long) outage.staleObjects, run.objectsPushed);
        expect(trial, "objects deleted", 0L, run.objectsDeleted);
        return run;
    }

    TrialConditions conditions() {
        return new TrialConditions(objects, pgs, changes, cache);
    }

    Trial.Key key() {
        return new Trial.Key(conditions(), treeHeight, stale, method, repeat);
    }

    private static <T> void expect(Trial trial, String what, T expected, T actual) {
        if (!expected.equals(actual)) {
            throw Testbed.unverified("%s: %s should be %s, not %s".formatted(trial.describe(), what, expected, actual));
        }
    }

    private static long sum(List<RecoveryRecord> records, ToLongFunction<RecoveryRecord> figure) {
        return records.stream().mapToLong(figure).sum();
    }

    private static long max(List<RecoveryRecord> records, ToLongFunction<RecoveryRecord> figure) {
        return records.stream().mapToLong(figure).max().orElseThrow();
    }
}
