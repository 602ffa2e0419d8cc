package io.nacre.monitor.leader;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.PgReport;
import java.util.ArrayList;
import java.util.List;

/** What a change would move, for a dry run. */
final class DryRunMoves {
    private DryRunMoves() {}

    static Answer.Moves of(ClusterMap before, ClusterMap after, PgReports reports) {
        List<Answer.Move> moves = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        for (Pool pool : after.pools()) {
            for (int i = 0; i < pool.pgs().size(); i++) {
                PgState was = before.pg(pool.pg(i));
                List<Integer> up = pool.pgs().get(i).up();
                if (was != null && !(up.containsAll(was.up()) && was.up().containsAll(up))) {
                    int copies =
                            (int) up.stream().filter(osd -> !was.lists(osd)).count();
                    PgReport report = reports.get(pool.pg(i), was);
                    moves.add(new Answer.Move(
                            pool.pg(i),
                            was.up(),
                            up,
                            copies,
                            report == null ? 0 : copies * report.objects(),
                            report == null ? 0 : copies * report.bytes()));
                }
            }
            StatusReport.shortfall(after, pool).ifPresent(warnings::add);
        }
        return new Answer.Moves(moves, warnings);
    }
}
