package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.SimProcess;
import io.nacre.fakes.SimWorld;
import io.nacre.fakes.Weather;
import io.nacre.osd.peer.PrimaryMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;

/** Inflicts faults within the fault model: at random, and just as chosen messages arrive. Each ends by itself. */
final class Nemesis {
    private static final double MAX_DRIFT = 0.05;
    private static final int MAX_BURSTS = 40;

    /** Long enough for an OSD to notice. */
    private static final Duration HANG = Duration.ofSeconds(5);

    private final SimCluster cluster;
    private final SimWorld world;
    private final Workload workload;
    private final RandomGenerator random;
    private final DiskFaults disks;
    private final Operator operator;
    private final Plots plots;
    private final List<Mishap> menu = new ArrayList<>();
    private boolean stopped;

    Nemesis(SimCluster cluster, Workload workload, Operator operator, DiskFaults disks) {
        this.operator = operator;
        this.cluster = cluster;
        this.workload = workload;
        world = cluster.world();
        random = world.random();
        this.disks = disks;
        plots = new Plots(cluster, workload, this);
        // Each run leaves out some kinds, so that the others get to meet in ways that a full mix would break up.
        for (Mishap mishap : Mishap.values()) {
            if (mishap == Mishap.KILL || random.nextInt(3) > 0) {
                menu.addAll(Collections.nCopies(mishap.weight, mishap));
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
            Cue cue = pick(List.of(Cue.values()));
            later(Duration.ofNanos(random.nextLong(span.toNanos() / 2)), () -> ambush(cue));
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

    private void ambush(Cue cue) {
        Class<?> type = pick(cue.types());
        int[] toSkip = {random.nextBoolean() ? 0 : random.nextInt(6)};
        cluster.beforeNext(delivery -> type.equals(delivery.kind()) && toSkip[0]-- == 0, delivery -> {
            if (stopped) {
                return;
            }
            cluster.coverage.count("aimed at: " + Coverage.words(cue));
            Daemon victim = cluster.daemonNamed(random.nextBoolean() ? delivery.from() : delivery.to())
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
                        || (Cue.RECOVERY.types().contains(delivery.kind()) && random.nextInt(4) == 0),
                delivery -> {
                    workload.burst();
                    if (left > 0) {
                        later(moment(), () -> raceRecovery(left - 1));
                    }
                });
    }

    private void inflict(Daemon victim) {
        Mishap mishap = pick(menu);
        Duration span = span();
        if (mishap == Mishap.WIPE && !disks.mayWipe(victim)) {
            mishap = Mishap.KILL;
        }
        if (mishap == Mishap.FORGET_VOTE && !disks.mayWipe(cluster.monitors().get(0))) {
            mishap = Mishap.DEPOSE;
        }
        boolean monitor = cluster.monitors().contains(victim);
        cluster.coverage.count(
                "fault: " + Coverage.words(mishap) + (mishap == Mishap.WIPE && monitor ? " a monitor" : ""));
        world.note("nemesis", mishap + " for " + span.toMillis() + " ms, at " + victim);
        later(span, begin(mishap, victim, span));
    }

    /** Returns what ends the fault. */
    private Runnable begin(Mishap mishap, Daemon victim, Duration span) {
        return switch (mishap) {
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
                        () -> cluster.osds().forEach(Daemon::crashLosingUnsyncedWrites),
                        () -> cluster.osds()
                                .forEach(osd -> later(random.nextBoolean() ? moment() : span(), osd::restart)));
            case BAD_WEATHER -> until(() -> world.setWeather(weather()), () -> world.setWeather(Weather.CALM));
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
            case DEPOSE -> once(plots::depose);
            case DELAY_NOMINATION -> once(plots::delayNomination);
            case OUTRUN_RETRY -> once(plots::outrunRetry);
            case RETRY_EARLY -> once(() -> plots.retryEarly(victim));
            case FORGET_VOTE -> once(() -> plots.forgetVote(pick(cluster.monitors()), disks, operator::changePool));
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
    private Runnable restore(Daemon osd) {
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

    private Daemon osdFor(Daemon victim) {
        return cluster.osds().contains(victim) ? victim : pick(cluster.osds());
    }

    private void bounce(Daemon victim) {
        victim.crashLosingUnsyncedWrites();
        later(span(), victim::restart);
    }

    Runnable isolate(Daemon victim, List<Daemon> from, Duration span) {
        workload.chaseWrites(span.plusSeconds(1));
        Runnable reader = cut(
                workload.reader(),
                cluster.monitors().stream().map(Daemon::process).toList(),
                0);
        Runnable daemons =
                cut(victim.process(), from.stream().map(Daemon::process).toList(), 0);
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

    private Weather weather() {
        double rate = random.nextBoolean() ? 0.005 : 0.05;
        return new Weather(
                random.nextDouble(rate),
                random.nextDouble(rate),
                random.nextDouble(rate),
                random.nextDouble(0.2),
                Duration.ofMillis(random.nextInt(1, 800)));
    }

    /** Often the primary of a hot object. */
    private Daemon victim() {
        List<Daemon> acting = cluster.actingOf(workload.names.get(0));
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
