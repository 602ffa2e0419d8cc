package io.nacre.bench.churn;

import io.nacre.bench.testbed.Dataset;
import io.nacre.placement.Strategy;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/** Plays a schedule on a cluster under load, lets the cluster settle, and takes stock. */
final class ChurnRunner {
    private static final Duration TICK = Duration.ofMillis(2);
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final String OUT_AFTER = "2s";

    private final ChurnCluster cluster;
    private final ChurnSchedule schedule;
    private final ChurnLoad load;
    private final long copies;
    private final Deque<ChurnSchedule.Event> due;
    private final Set<Integer> joining = new TreeSet<>();
    private final Set<Integer> leaving = new TreeSet<>();
    private final Set<Integer> gone = new TreeSet<>();
    private final Set<RecoveryRecord> recoveries = new HashSet<>();
    /** The last count of each PG's objects. The load changes none, and a PG that is peering reports none. */
    private final Map<PgId, Long> objects = new TreeMap<>();

    private ClusterStatus status;
    private double minimum;

    ChurnRunner(ChurnCluster cluster, ChurnSchedule schedule, Dataset data, long seed) {
        this.cluster = cluster;
        this.schedule = schedule;
        load = new ChurnLoad(cluster, data, seed);
        copies = (long) ChurnSchedule.COPIES * data.objects();
        due = new ArrayDeque<>(schedule.events());
        status = (ClusterStatus) cluster.command(new Command.GetStatus());
    }

    /** The load goes on until the cluster has settled after the last event, or has used up its patience. */
    ChurnReport.Run run(Strategy placement, int requestsPerSecond, Duration patience) {
        cluster.command(new Command.SetConfig(Setting.DOWN_OUT_INTERVAL.key(), OUT_AFTER));
        load.fill();
        cluster.pass(Duration.ofSeconds(1)); // For the PGs' reports.
        look();
        long startNanos = cluster.nowNanos();
        long lookedAt = 0;
        long requests = 0;
        long elapsed = 0;
        while ((elapsed < schedule.length().toNanos() || !isSettled())
                && elapsed < schedule.length().plus(patience).toNanos()) {
            for (; (double) requests < (double) elapsed / 1e9 * requestsPerSecond; requests++) {
                load.request();
            }
            // An OSD cannot leave before it has joined.
            if (!due.isEmpty()
                    && due.element().atNanos() <= elapsed
                    && !joining.contains(due.element().osd())) {
                play(due.remove());
            }
            if (elapsed - lookedAt >= LOOK_NANOS) {
                lookedAt = elapsed;
                look();
            }
            cluster.pass(TICK);
            elapsed = cluster.nowNanos() - startNanos;
        }
        int lost = load.countLost();
        return new ChurnReport.Run(
                placement,
                (double) elapsed / 1e9,
                isSettled(),
                load.requests(),
                ChurnReport.Balance.of(status.osds().stream()
                        .filter(osd -> !gone.contains(osd.id()))
                        .map(osd -> heldBy(osd.id()))
                        .toList()),
                recoveries.stream().mapToLong(RecoveryRecord::pushed).sum(),
                Math.round(minimum),
                lost);
    }

    private void play(ChurnSchedule.Event event) {
        minimum += event.kind() == ChurnSchedule.Kind.JOIN
                ? (double) copies / event.members()
                : (double) heldBy(event.osd());
        switch (event.kind()) {
            case JOIN -> {
                joining.add(event.osd());
                cluster.join();
            }
            case LEAVE -> {
                leaving.add(event.osd());
                // Unlike a drain, this is not refused while the OSD that replaces it is still starting.
                cluster.command(new Command.SetIn(event.osd(), false));
            }
            case CRASH -> {
                gone.add(event.osd());
                cluster.kill(event.osd());
            }
        }
    }

    private void look() {
        status = (ClusterStatus) cluster.command(new Command.GetStatus());
        recoveries.addAll(((Answer.History) cluster.command(new Command.GetHistory())).records());
        for (ClusterStatus.Pg pg : status.pgs()) {
            PgReport report = pg.report();
            if (report != null && pg.active()) {
                objects.put(pg.id(), report.objects());
            }
        }
        for (ClusterStatus.Osd osd : status.osds()) {
            joining.remove(osd.id());
            if (!osd.in() && !isListed(osd.id()) && leaving.remove(osd.id())) {
                gone.add(osd.id());
                cluster.stop(osd.id());
            }
        }
    }

    private boolean isSettled() {
        return due.isEmpty()
                && joining.isEmpty()
                && leaving.isEmpty()
                && status.clean()
                && gone.stream().noneMatch(this::isListed);
    }

    private boolean isListed(int osd) {
        return status.pgs().stream()
                .anyMatch(pg -> pg.up().contains(osd) || pg.acting().contains(osd));
    }

    private long heldBy(int osd) {
        return status.pgs().stream()
                .filter(pg -> pg.acting().contains(osd))
                .mapToLong(pg -> objects.getOrDefault(pg.id(), 0L))
                .sum();
    }
}
