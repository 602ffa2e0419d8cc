package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.NetworkFaultRates;
import io.nacre.fakes.SimProcess;
import io.nacre.fakes.SimWorld;
import io.nacre.osd.peer.PrimaryMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;

/** Inflicts faults within the fault model: at random, and just as chosen messages arrive. Each ends by itself. */
final class FaultInjector {
    private static final double MAX_DRIFT = 0.05;
    private static final int MAX_BURSTS = 40;

    /** Long enough for an OSD to notice. */
    private static final Duration HANG = Duration.ofSeconds(5);

    private final SimCluster cluster;
    private final SimWorld world;
    private final Workload workload;
    private final RandomGenerator random;
    private final DiskFaults disks;
    private final RandomOperator operator;
    private final FaultSequences sequences;
    private final List<FaultKind> menu = new ArrayList<>();
    private boolean stopped;

    FaultInjector(SimCluster cluster, Workload workload, RandomOperator operator, DiskFaults disks) {
        this.operator = operator;
        this.cluster = cluster;
        this.workload = workload;
        world = cluster.world();
        random = world.random();
        this.disks = disks;
        sequences = new FaultSequences(cluster, workload, this);
        // Each run leaves out some kinds, so that the others get to meet in ways that a full mix would break up.
        for (FaultKind faultKind : FaultKind.values()) {
            if (faultKind == FaultKind.KILL || random.nextInt(3) > 0) {
                menu.addAll(Collections.nCopies(faultKind.weight, faultKind));
            }
        }
    }

    void start(Duration span) {
        cluster.daemons().forEach(daemon -> daemon.setSlowestSync(Duration.ofMillis(random.nextInt(4) == 0 ? 30 : 2)));
        for (int i = random.nextInt(2, 8); i > 0; i--) {
            later(Duration.ofNanos(random.nextLong(span.toNanos())), () -> {
                workload.burst();
                later(moment(), () -> inflict(victim()));
            });
        }
        for (int i = random.nextInt(2, 9); i > 0; i--) {
            FaultTrigger trigger = pick(List.of(FaultTrigger.values()));
            later(Duration.ofNanos(random.nextLong(span.toNanos() / 2)), () -> ambush(trigger));
        }
        raceRecovery(MAX_BURSTS);
        if (random.nextInt(3) == 0) {
            operator.paceRecovery();
        }
    }

    /** Starts no more faults. The caller heals those under way. */
    void stop() {
        stopped = true;
    }

    boolean isStopped() {
        return stopped;
    }

    private void ambush(FaultTrigger trigger) {
        Class<?> type = pick(trigger.types());
        int[] toSkip = {random.nextBoolean() ? 0 : random.nextInt(6)};
        cluster.beforeNext(delivery -> type.equals(delivery.kind()) && toSkip[0]-- == 0, delivery -> {
            if (stopped) {
                return;
            }
            cluster.coverage.count("aimed at: " + Coverage.words(trigger));
            SimDaemon victim = cluster.daemonNamed(random.nextBoolean() ? delivery.from() : delivery.to())
                    .orElseGet(this::victim);
            if (random.nextBoolean()) {
                inflict(victim);
            } else {
                later(moment(), () -> inflict(victim));
            }
        });
    }

    private void raceRecovery(int left) {
        cluster.beforeNext(
                delivery -> delivery.kind() == PrimaryMessage.Seal.class
                        || (FaultTrigger.RECOVERY.types().contains(delivery.kind()) && random.nextInt(4) == 0),
                delivery -> {
                    workload.burst();
                    if (left > 0) {
                        later(moment(), () -> raceRecovery(left - 1));
                    }
                });
    }

    private void inflict(SimDaemon victim) {
        FaultKind faultKind = pick(menu);
        Duration span = span();
        if (faultKind == FaultKind.WIPE && !disks.mayWipe(victim)) {
            faultKind = FaultKind.KILL;
        }
        if (faultKind == FaultKind.FORGET_VOTE
                && !disks.mayWipe(cluster.monitors().get(0))) {
            faultKind = FaultKind.DEPOSE;
        }
        boolean monitor = cluster.monitors().contains(victim);
        cluster.coverage.count(
                "fault: " + Coverage.words(faultKind) + (faultKind == FaultKind.WIPE && monitor ? " a monitor" : ""));
        world.note("nemesis", faultKind + " for " + span.toMillis() + " ms, at " + victim);
        later(span, begin(faultKind, victim, span));
    }

    /** Returns what ends the fault. */
    private Runnable begin(FaultKind faultKind, SimDaemon victim, Duration span) {
        return switch (faultKind) {
            case KILL -> until(victim::kill, victim::restart);
            case POWER_CUT ->
                until(random.nextBoolean() ? victim::cutPower : victim::crashLosingUnsyncedWrites, victim::restart);
            case STOP -> until(victim::stop, victim::restart);
            case FREEZE -> until(victim::freeze, victim::thaw);
            case CUT_LINK ->
                cut(victim.process(), List.of(pick(cluster.daemons()).process()), random.nextInt(3));
            case ISOLATE -> isolate(victim, cluster.daemons(), span);
            case ZOMBIE -> {
                Runnable reconnect = isolate(victim, cluster.daemons(), span);
                yield until(
                        victim::freeze,
                        () -> until(victim::thaw, () -> later(Duration.ofMillis(500), reconnect))
                                .run());
            }
            case CUT_CLIENTS -> cut(victim.process(), workload.processes(), 1);
            case STALL_DISK ->
                until(victim::holdSyncs, random.nextBoolean() ? victim::releaseSyncs : () -> bounce(victim));
            case HANG_DISK -> until(victim::holdSyncs, () -> later(HANG, victim::releaseSyncs));
            case MOUNT_BLANK -> disks.swap(osdFor(victim), new MemoryDisk());
            case RESTORE -> restore(osdFor(victim));
            case LOSE_MONITORS -> disks.loseMonitors(pick(cluster.monitors()), random);
            case CONGEST_DISK ->
                until(() -> victim.disk().congest(true), () -> victim.disk().congest(false));
            case FAIL_DISK -> until(() -> victim.failDisk(random.nextBoolean()), () -> bounce(victim));
            case WIPE -> until(() -> disks.wipe(victim), victim::restart);
            case CRASH_ALL_OSDS ->
                until(
                        () -> cluster.osds().forEach(SimDaemon::crashLosingUnsyncedWrites),
                        () -> cluster.osds()
                                .forEach(osd -> later(random.nextBoolean() ? moment() : span(), osd::restart)));
            case BAD_WEATHER ->
                until(() -> world.setNetworkFaults(faultRates()), () -> world.setNetworkFaults(NetworkFaultRates.NONE));
            case DRIFT ->
                until(
                        () -> cluster.daemons()
                                .forEach(each -> each.process().setDrift(random.nextDouble(-MAX_DRIFT, MAX_DRIFT))),
                        () -> {});
            case FREEZE_CLIENT -> {
                SimProcess<?> client = pick(workload.processes());
                yield until(client::freeze, client::thaw);
            }
            case FALSE_HINT ->
                once(() -> victim.process().seemGoneTo(pick(cluster.daemons()).process()));
            case DEPOSE -> once(sequences::depose);
            case DELAY_NOMINATION -> once(sequences::delayNomination);
            case OUTRUN_RETRY -> once(sequences::outrunRetry);
            case RETRY_EARLY -> once(() -> sequences.retryEarly(victim));
            case FORGET_VOTE -> once(() -> sequences.forgetVote(pick(cluster.monitors()), disks, operator::changePool));
            case RESHAPE -> once(operator::reshape);
            case MOVE_DATA -> operator.moveData(pick(cluster.osds()).id());
            case PACE_RECOVERY -> once(operator::paceRecovery);
            case PAUSE_RECOVERY -> until(() -> operator.pauseRecovery(true), () -> operator.pauseRecovery(false));
            case CHANGE_POOL -> once(operator::changePool);
        };
    }

    private static Runnable until(Runnable fault, Runnable end) {
        fault.run();
        return end;
    }

    private static Runnable once(Runnable fault) {
        return until(fault, () -> {});
    }

    /** Copies a running or a stopped OSD now, and later starts it on the copy, for good or for a while. */
    private Runnable restore(SimDaemon osd) {
        if (random.nextBoolean()) {
            osd.kill();
            later(moment(), osd::restart);
        }
        MemoryDisk copy = osd.snapshot();
        workload.burst();
        return () -> {
            Runnable swapBack = disks.swap(osd, copy);
            if (random.nextBoolean()) {
                later(span(), swapBack);
            }
        };
    }

    private SimDaemon osdFor(SimDaemon victim) {
        return cluster.osds().contains(victim) ? victim : pick(cluster.osds());
    }

    private void bounce(SimDaemon victim) {
        victim.crashLosingUnsyncedWrites();
        later(span(), victim::restart);
    }

    Runnable isolate(SimDaemon victim, List<SimDaemon> from, Duration span) {
        workload.chaseWrites(span.plusSeconds(1));
        Runnable reader = cut(
                workload.reader(),
                cluster.monitors().stream().map(SimDaemon::process).toList(),
                0);
        Runnable daemons =
                cut(victim.process(), from.stream().map(SimDaemon::process).toList(), 0);
        return () -> {
            daemons.run();
            reader.run();
        };
    }

    /** Direction 0 is both ways, 1 outwards and 2 inwards. */
    Runnable cut(SimProcess<?> one, List<? extends SimProcess<?>> others, int direction) {
        for (SimProcess<?> other : others) {
            if (direction != 2 && !other.equals(one)) {
                one.cutTo(other);
            }
            if (direction != 1 && !other.equals(one)) {
                other.cutTo(one);
            }
        }
        return () -> others.forEach(other -> {
            one.healTo(other);
            other.healTo(one);
        });
    }

    private NetworkFaultRates faultRates() {
        double rate = random.nextBoolean() ? 0.005 : 0.05;
        return new NetworkFaultRates(
                random.nextDouble(rate),
                random.nextDouble(rate),
                random.nextDouble(rate),
                random.nextDouble(0.2),
                Duration.ofMillis(random.nextInt(1, 800)));
    }

    /** Often the primary of a hot object. */
    private SimDaemon victim() {
        List<SimDaemon> acting = cluster.actingOf(workload.names.get(0));
        return switch (random.nextInt(5)) {
            case 0 -> pick(cluster.monitors());
            case 1, 2 -> acting.isEmpty() ? pick(cluster.osds()) : acting.get(0);
            default -> pick(cluster.osds());
        };
    }

    /** Shorter than any time-out, about as long, or longer than all. */
    private Duration span() {
        return Duration.ofMillis(
                switch (random.nextInt(3)) {
                    case 0 -> random.nextInt(30, 300);
                    case 1 -> random.nextInt(300, 3500);
                    default -> random.nextInt(3500, 9000);
                });
    }

    /** About as long as a write takes. */
    private Duration moment() {
        return Duration.ofNanos(random.nextLong(4_000_000));
    }

    void later(Duration delay, Runnable action) {
        world.schedule(delay, () -> {
            if (!stopped) {
                action.run();
            }
        });
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
