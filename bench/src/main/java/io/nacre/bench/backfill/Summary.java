package io.nacre.bench.backfill;

import io.nacre.bench.report.Spread;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The repeats of one case. Counts are medians.
 *
 * @param mibPerSecond the size of the objects pushed, over the median time
 * @param ofFull the median time as a share of the full scan's, if that ran; {@code ofFloor} likewise
 */
record Summary(
        Scene scene,
        String treeHeight,
        int actualHeight,
        String stale,
        Way method,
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

    /** {@code peers} are all the runs of the same scene and stale share, at any height. */
    static Summary of(List<Run> runs, List<Run> peers) {
        Run first = runs.get(0);
        Spread seconds = Spread.of(runs, Run::seconds);
        Double floor = seconds(peers, Way.FLOOR);
        Double full = seconds(peers, Way.FULL);
        long pushed = median(runs, Run::objectsPushed);
        return new Summary(
                first.scene(),
                first.treeHeight(),
                first.actualHeight(),
                first.stale(),
                first.method(),
                runs.size(),
                median(runs, Run::objectsExamined),
                median(runs, Run::predictedExamined),
                pushed,
                median(runs, Run::objectsDeleted),
                first.leaves(),
                first.leavesOccupied(),
                first.predictedOccupied(),
                median(runs, Run::discoveryBytes),
                median(runs, Run::dataBytes),
                median(runs, Run::searchRounds),
                seconds,
                Spread.of(runs, Run::startToCleanSeconds),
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

    private static @Nullable Double seconds(List<Run> peers, Way way) {
        List<Run> runs = peers.stream().filter(run -> run.method() == way).toList();
        return runs.isEmpty() ? null : Spread.of(runs, Run::seconds).median();
    }

    private static long median(List<Run> runs, ToDoubleFunction<Run> count) {
        return Math.round(Spread.of(runs, count).median());
    }
}
