package io.nacre.osd.context;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Setting;
import io.nacre.wire.Clock;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** How fast an OSD may recover others, and how many PGs at once, by the cluster's settings and its clients' load. */
public final class RecoveryBudget {
    private static final long CLIENTS_GONE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long NANOS_PER_PERCENT = TimeUnit.MILLISECONDS.toNanos(10);
    private static final int ALL = 100;

    private final Clock clock;
    private final Throttle bytes;
    private final Throttle time;
    private final Reservations sources;
    private final Reservations targets;
    private boolean paused;
    private boolean sequential;
    private long clientSeenAt;

    public RecoveryBudget(Clock clock, Consumer<PgId> wake) {
        this.clock = clock;
        this.bytes = new Throttle(clock);
        this.time = new Throttle(clock);
        this.sources = new Reservations(wake);
        this.targets = new Reservations(wake);
        this.clientSeenAt = clock.nanoTime() - CLIENTS_GONE_NANOS;
    }

    public void onMap(ClusterMap map) {
        paused = map.get(Setting.RECOVERY_PAUSED) != 0;
        sequential = map.get(Setting.RECOVERY_PROFILE) != 0;
        bytes.setRate(map.get(Setting.RECOVERY_RATE));
        long share = map.get(Setting.RECOVERY_SHARE);
        time.setRate(share >= ALL ? 0 : share * NANOS_PER_PERCENT);
        int slots = sequential ? 1 : (int) map.get(Setting.MAX_BACKFILLS);
        sources.setLimit(slots);
        targets.setLimit(slots);
    }

    public Throttle bytes() {
        return bytes;
    }

    /** A primary takes one of these before one of its target's {@link #targets}. That fixed order prevents deadlock. */
    public Reservations sources() {
        return sources;
    }

    public Reservations targets() {
        return targets;
    }

    public boolean isPaused() {
        return paused;
    }

    /** Whether seeks are dear, as on a hard disk, so that fewer and longer reads pay. */
    public boolean prefersSequential() {
        return sequential;
    }

    public void onClientRequest() {
        clientSeenAt = clock.nanoTime();
    }

    /** Runs a turn of recovery, unless it is paused or has used up its share of the time that clients want too. */
    public int run(boolean urgent, IntSupplier turn) {
        long start = clock.nanoTime();
        boolean shared = !urgent && start - clientSeenAt < CLIENTS_GONE_NANOS;
        if (paused || (shared && !time.isOpen())) {
            return 0;
        }
        int work = turn.getAsInt();
        if (shared && work > 0) {
            time.spend(clock.nanoTime() - start);
        }
        return work;
    }
}
