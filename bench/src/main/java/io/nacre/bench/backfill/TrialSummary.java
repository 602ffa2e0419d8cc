package io.nacre.bench.backfill;

import io.nacre.bench.report.Spread;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The repeats of one case. Counts are medians.
 *
 * @param scene the conditions, under the name that the JSON field was released with
 * @param mibPerSecond the size of the objects pushed, over the median time
 * @param ofFull the median time as a share of the full scan's, if that ran; {@code ofFloor} likewise
 */
record TrialSummary(
        TrialConditions scene,
        String treeHeight,
        int actualHeight,
        String stale,
        TrialMethod method,
        int runs,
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
        Spread seconds,
        Spread startToCleanSeconds,
        double mibPerSecond,
        @Nullable Double floorSeconds,
        @Nullable Double ofFloor,
        @Nullable Double ofFull) {

    /** {@code peers} are all the runs of the same conditions and stale share, at any height. */
    static TrialSummary of(List<TrialResult> runs, List<TrialResult> peers) {
        TrialResult first = runs.get(0);
        Spread seconds = Spread.of(runs, TrialResult::seconds);
        Double floor = seconds(peers, TrialMethod.FLOOR);
        Double full = seconds(peers, TrialMethod.FULL);
        long pushed = median(runs, TrialResult::objectsPushed);
        return new TrialSummary(
                first.conditions(),
                first.treeHeight(),
                first.actualHeight(),
                first.stale(),
                first.method(),
                runs.size(),
                median(runs, TrialResult::objectsExamined),
                median(runs, TrialResult::predictedExamined),
                pushed,
                median(runs, TrialResult::objectsDeleted),
                first.leaves(),
                first.leavesOccupied(),
                first.predictedOccupied(),
                median(runs, TrialResult::discoveryBytes),
                median(runs, TrialResult::dataBytes),
                median(runs, TrialResult::searchRounds),
                seconds,
                Spread.of(runs, TrialResult::startToCleanSeconds),
                (double) pushed * first.size() / (1 << 20) / seconds.median(),
                floor,
                floor == null ? null : seconds.median() / floor,
                full == null ? null : seconds.median() / full);
    }

    double stalePercent() {
        return 100.0 * (double) objectsPushed / scene.objects();
    }

    String heightLabel() {
        return treeHeight.equals(Integer.toString(actualHeight)) ? treeHeight : treeHeight + "=" + actualHeight;
    }

    private static @Nullable Double seconds(List<TrialResult> peers, TrialMethod trialMethod) {
        List<TrialResult> runs =
                peers.stream().filter(run -> run.method() == trialMethod).toList();
        return runs.isEmpty() ? null : Spread.of(runs, TrialResult::seconds).median();
    }

    private static long median(List<TrialResult> runs, ToDoubleFunction<TrialResult> count) {
        return Math.round(Spread.of(runs, count).median());
    }
}
