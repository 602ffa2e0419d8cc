package io.nacre.simulation;

import io.nacre.fakes.SimProcess;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Reply;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Faults that must meet in one order to threaten a rule, which chance alone would rarely arrange. */
final class FaultSequences {
    private static final Duration MOMENT = Duration.ofMillis(2);

    private final SimCluster cluster;
    private final Workload workload;
    private final FaultInjector injector;
    private final RandomGenerator random;
    private final String hot;

    FaultSequences(SimCluster cluster, Workload workload, FaultInjector injector) {
        this.cluster = cluster;
        this.workload = workload;
        this.injector = injector;
        random = cluster.world().random();
        hot = workload.names.get(0);
    }

    /** Replaces a primary just as it renews its lease, while the reader keeps its old map and its way to it. */
    void depose() {
        if (random.nextBoolean()) {
            when(PrimaryMessage.LeaseRequest.class, request -> {
                // The grants wait for it, and are old when it sees them.
                SimDaemon primary = cluster.daemonNamed(request.from()).orElseThrow();
                primary.freeze();
                injector.later(millis(1400, 2600), primary::thaw);
                injector.later(MOMENT, () -> failOver(primary));
            });
        } else {
            cluster.beforeNext(
                    delivery -> delivery.message() instanceof Reply reply
                            && delivery.to().equals(workload.reader().name())
                            && !(reply.outcome() instanceof Outcome.Retry),
                    answer -> injector.later(
                            Duration.ZERO,
                            () -> cluster.actingOf(hot).stream().findFirst().ifPresent(this::failOver)));
        }
        workload.read(hot);
    }

    /** Holds a nomination up until its interval has ended, and writes have passed the nominee by. */
    void delayNomination() {
        when(FollowerMessage.Sealed.class, last -> {
            SimDaemon primary = cluster.daemonNamed(last.to()).orElseThrow();
            SimDaemon nominee = cluster.daemonNamed(last.from()).orElseThrow();
            Duration lag = millis(500, 1400);
            cluster.monitors().forEach(monitor -> primary.process().lagTo(monitor.process(), lag));
            nominee.freeze();
            injector.later(lag.plusMillis(100), nominee::thaw);
            followers().stream().filter(osd -> !osd.equals(nominee)).limit(1).forEach(this::bounce);
            workload.press(hot, lag);
        });
        followers().stream().limit(1).forEach(this::bounce);
    }

    /** Loses one writer's replies, while so many other writes follow that the log forgets its requests. */
    void outrunRetry() {
        List<SimDaemon> acting = cluster.actingOf(hot);
        if (!acting.isEmpty()) {
            Runnable mend = injector.cut(acting.get(0).process(), List.of(workload.append(hot)), 1);
            injector.later(MOMENT, () -> workload.flood(hot, random.nextInt(16, 40)));
            injector.later(millis(300, 1500), mend);
        }
    }

    /** Has writes sent again, and read, while a stalled disk keeps the originals unacknowledged. */
    void retryEarly(SimDaemon stalled) {
        stalled.holdSyncs();
        workload.burst();
        injector.later(millis(5, 50), () -> {
            workload.read(hot);
            cluster.osds().forEach(osd -> workload.processes().forEach(osd.process()::seemGoneTo));
        });
        injector.later(millis(300, 1000), stalled::releaseSyncs);
    }

    /** Two monitors choose a map. One loses its disk, and is left alone with the third, which never saw that map. */
    void forgetVote(SimDaemon victim, DiskFaults disks, Runnable changeMap) {
        List<SimProcess<?>> all = cluster.monitors().stream()
                .<SimProcess<?>>map(SimDaemon::process)
                .toList();
        Runnable mendThird = injector.cut(all.get((victim.id() + 1) % all.size()), all, 0);
        changeMap.run();
        injector.later(millis(500, 2500), () -> {
            if (disks.mayWipe(victim)) {
                disks.wipe(victim);
                victim.restart();
            }
            mendThird.run();
            injector.later(millis(2000, 5000), injector.cut(all.get((victim.id() + 2) % all.size()), all, 0));
            changeMap.run();
        });
    }

    private void failOver(SimDaemon primary) {
        List<SimDaemon> others = followers();
        Duration span = millis(2700, 4000);
        boolean fromPeers = random.nextInt(4) > 0;
        injector.later(span, injector.isolate(primary, fromPeers ? cluster.daemons() : cluster.monitors(), span));
        cluster.monitors().forEach(monitor -> primary.process().seemGoneTo(monitor.process()));
        if (!fromPeers) {
            // It then peers again, in an interval that has ended.
            injector.later(
                    millis(20, 2000), () -> others.forEach(osd -> osd.process().seemGoneTo(primary.process())));
        } else if (random.nextInt(3) == 0) {
            // They forget what they granted.
            injector.later(millis(20, 50), () -> others.forEach(this::bounce));
        }
        workload.press(hot, span);
    }

    private void bounce(SimDaemon osd) {
        osd.kill();
        injector.later(millis(10, 50), osd::restart);
    }

    private List<SimDaemon> followers() {
        return cluster.actingOf(hot).stream().skip(1).toList();
    }

    /** Acts on the next such message of the hot object's PG. */
    private void when(Class<?> kind, Consumer<Delivery> action) {
        cluster.beforeNext(delivery -> kind.equals(delivery.kind()) && isHot(delivery), delivery -> {
            if (!injector.isStopped()) {
                action.accept(delivery);
            }
        });
    }

    private boolean isHot(Delivery delivery) {
        PgId pg = delivery.message() instanceof ToFollower order ? order.pg() : ((ToPrimary) delivery.message()).pg();
        return pg.equals(cluster.pool().pgOf(ObjectName.of(hot).hash()));
    }

    private Duration millis(int least, int most) {
        return Duration.ofMillis(random.nextInt(least, most));
    }
}
