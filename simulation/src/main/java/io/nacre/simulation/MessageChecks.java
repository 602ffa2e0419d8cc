package io.nacre.simulation;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import java.util.HashSet;
import java.util.Set;

/** Rules 8 to 10. Breaking one harms data only together with a rare fault, so they are checked in the messages. */
final class MessageChecks {

    private record Interval(PgId pg, int epoch) {}

    private final MapHistory maps;
    private final Set<Interval> quiet = new HashSet<>();

    MessageChecks(MapHistory maps) {
        this.maps = maps;
    }

    void observe(Delivery delivery) {
        if (delivery.message() instanceof StrayQuery query) {
            checkStray(query);
        } else if (delivery.message() instanceof FromOsd.Heartbeat heartbeat) {
            heartbeat.reports().stream()
                    .filter(report -> report.phase() == PgReport.Phase.QUIET)
                    .forEach(report -> quiet.add(new Interval(report.pg(), report.interval())));

        } else if (delivery.message() instanceof ToPrimary message
                && message.body() instanceof FollowerMessage.Refused refused
                && refused.reason().contains("staged chunks are here")
                && !maps.expectsUnnoticedRestore) {
            throw new Violation(
                    "every member has an upload's chunks at its commit", delivery.from() + ": " + refused.reason());
        }
    }

    void onNewMap(ClusterMap map) {
        ClusterMap before = maps.atEpoch(map.epoch() - 1);
        Pool was = before == null ? null : before.pool(SimCluster.POOL);
        Pool pool = map.pool(SimCluster.POOL);
        if (was != null && pool != null && pool.pgs().size() < was.pgs().size()) {
            for (int index = 0; index < was.pgs().size(); index++) {
                if (!quiet.contains(
                        new Interval(was.pg(index), was.pgs().get(index).interval()))) {
                    throw new Violation(
                            "only quiet PGs merge", "PG " + was.pg(index) + " merges in epoch " + map.epoch());
                }
            }
        }
    }

    private void checkStray(StrayQuery query) {
        ClusterMap map = maps.atEpoch(query.interval());
        PgState pg = map == null ? null : map.pg(query.pg());
        if (pg != null && !pg.acting().containsAll(pg.up())) {
            throw new Violation(
                    "a stray stays until the up set acts", "osd." + query.osd() + " gives up its copy of " + pg);
        }
    }
}
