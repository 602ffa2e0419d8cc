package io.nacre.tools.status;

import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.monitor.RecoveryProgress;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/**
 * A recovery that runs.
 *
 * @param first the lowest hash of the PG in hex, as {@code last} is the highest
 * @param cells how many equal parts that space is cut into
 * @param dirty the runs of parts in which work is left, each as its first part and the one after its last
 */
public record RunningRecovery(
        String pg,
        int source,
        int target,
        RecoveryRecord.Method method,
        long examined,
        long pushed,
        long objectsLeft,
        String first,
        String last,
        int cells,
        List<List<Integer>> dirty) {
    static Optional<RunningRecovery> of(ClusterStatus.Pg pg) {
        PgReport report = pg.report();
        RecoveryProgress progress = report == null ? null : report.progress();
        if (report == null || progress == null) {
            return Optional.empty();
        }
        BitSet cells = progress.dirtyCells();
        List<List<Integer>> runs = new ArrayList<>();
        for (int from = cells.nextSetBit(0); from >= 0; from = cells.nextSetBit(cells.nextClearBit(from))) {
            runs.add(List.of(from, cells.nextClearBit(from)));
        }
        return Optional.of(new RunningRecovery(
                pg.id().toString(),
                pg.acting().get(0),
                report.recovering(),
                progress.method(),
                progress.examined(),
                progress.pushed(),
                report.objectsLeft(),
                HexFormat.of().toHexDigits(pg.id().firstHash()),
                HexFormat.of().toHexDigits(pg.id().lastHash()),
                RecoveryProgress.CELLS,
                runs));
    }

    /** How many of the parts from {@code from} to before {@code to} are dirty. */
    int dirtyIn(int from, int to) {
        return dirty.stream()
                .mapToInt(run -> Math.max(0, Math.min(to, run.get(1)) - Math.max(from, run.get(0))))
                .sum();
    }
}
