package io.nacre.bench.backfill;

import io.nacre.protocol.monitor.RecoveryRecord.Method;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The repeats of one case. Counts are medians.
 *
 * @param ofFull the median time as a share of the full scan's, if that ran
 */
record Summary(
        int objects,
        String treeHeight,
        int actualHeight,
        String stale,
        Method method,
        int runs,
        long objectsExamined,
        long objectsPushed,
        long objectsDeleted,
        long discoveryBytes,
        long dataBytes,
        long searchRounds,
        Spread seconds,
        Spread startToCleanSeconds,
        @Nullable Double ofFull) {

    static Summary of(List<Run> runs, @Nullable List<Run> full) {
        Run first = runs.get(0);
        Spread seconds = spread(runs, Run::seconds);
        return new Summary(
                first.objects(),
                first.treeHeight(),
                first.actualHeight(),
                first.stale(),
                first.method(),
                runs.size(),
                median(runs, Run::objectsExamined),
                median(runs, Run::objectsPushed),
                median(runs, Run::objectsDeleted),
                median(runs, Run::discoveryBytes),
                median(runs, Run::dataBytes),
                median(runs, Run::searchRounds),
                seconds,
                spread(runs, Run::startToCleanSeconds),
                full == null
                        ? null
                        : seconds.median() / spread(full, Run::seconds).median());
    }

    private static Spread spread(List<Run> runs, ToDoubleFunction<Run> figure) {
        return Spread.of(runs.stream().mapToDouble(figure));
    }

    private static long median(List<Run> runs, ToLongFunction<Run> count) {
        return Math.round(
                Spread.of(runs.stream().mapToLong(count).asDoubleStream()).median());
    }
}
