package io.nacre.osd.replication;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.MonitorReporter;
import io.nacre.osd.context.OsdCounters;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.recovery.Recovery;
import io.nacre.osd.recovery.RecoveryFactory;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.wire.Clock;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses which of a PG's stale copies to recover and when, one at a time, until one is nominated. */
final class RecoveryScheduler {
    private static final Logger LOG = LoggerFactory.getLogger(RecoveryScheduler.class);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** How often a target that is short of space is offered deletions. */
    private static final long RETRY_FULL_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** After this many attempts that the target could not keep up with, clients wait for it. */
    private static final int MAX_OVERFLOWS = 2;

    /** Idle and Running take turns. Nominated is final: the nomination ends the interval. */
    private sealed interface State {}

    private record Idle(long retryAt) implements State {}

    private record Running(Recovery recovery) implements State {}

    private record Nominated(FromOsd.Nominate nomination) implements State {}

    private final Clock clock;
    private final PgStore store;
    private final RecoveryFactory factory;
    private final DamageListener damage;
    private final MonitorReporter monitor;
    private final OsdCounters counters;
    private State state;
    private int attempts;
    private int overflows;
    private long retryFullAt;

    /** The last target that ran out of space. It waits even if it has room again, as the same object would fill it. */
    private int fullTarget = PgState.NO_OSD;

    RecoveryScheduler(
            Clock clock,
            PgStore store,
            RecoveryFactory factory,
            DamageListener damage,
            MonitorReporter monitor,
            OsdCounters counters) {
        this.clock = clock;
        this.store = store;
        this.factory = factory;
        this.damage = damage;
        this.monitor = monitor;
        this.counters = counters;
        this.retryFullAt = clock.nanoTime();
        this.state = new Idle(retryFullAt);
    }

    @Nullable
    Recovery current() {
        return state instanceof Running running ? running.recovery : null;
    }

    FromOsd.@Nullable Nominate nomination() {
        return state instanceof Nominated nominated ? nominated.nomination : null;
    }

    int advance(PgView view) {
        if (state instanceof Idle idle
                && clock.nanoTime() - idle.retryAt >= 0
                && !view.state().acting().containsAll(view.state().up())) {
            start(view);
        }
        return state instanceof Running running ? running.recovery.advance() : 0;
    }

    /** Gives up an attempt whose session has ended, and returns whether there was one. */
    boolean dropIfBroken() {
        if (!(state instanceof Running running) || running.recovery.session().isOpen()) {
            return false;
        }
        int target = running.recovery.session().follower().id();
        if (running.recovery.isTargetShortOfSpace()) {
            fullTarget = target;
            retryFullAt = clock.nanoTime() + RETRY_FULL_NANOS;
        }
        LOG.info("PG {}: the recovery of osd.{} broke off", store.pg(), target);
        abandon();
        return true;
    }

    /** Gives up the attempt under way. That is safe at any point before a nomination (rule 4). */
    void abandon() {
        if (state instanceof Running running) {
            running.recovery.session().abandon();
            running.recovery.close();
            state = new Idle(clock.nanoTime() + RETRY_NANOS);
        }
    }

    /** Passes a write, if there is one, to a target that the quorum does not await yet. */
    void forward(PrimaryMessage.@Nullable Repop repop) {
        Recovery recovery = current();
        if (repop == null || recovery == null || !recovery.isStreaming() || recovery.isSealing()) {
            return;
        }
        if (recovery.session().isFull() && overflows < MAX_OVERFLOWS) {
            overflows++;
            recovery.session().abandon();
        } else {
            recovery.session().send(repop);
        }
    }

    /** Whether a write to the object must wait, or the recovery would never catch up with the clients. */
    boolean holdsWrites(ObjectName name) {
        return state instanceof Running running
                && (running.recovery.holdsWrites(name)
                        || (overflows >= MAX_OVERFLOWS
                                && running.recovery.session().isFull()));
    }

    /** The recovery under way has ended, and the quorum awaits its target. */
    void nominate(PgView view, RecoveryRecord record) {
        OsdInfo target = Objects.requireNonNull(current()).session().follower();
        LOG.info(
                "PG {}: osd.{} is recovered: {} examined, {} pushed, {} deleted, in {} ms",
                store.pg(),
                target.id(),
                record.examined(),
                record.pushed(),
                record.deleted(),
                record.nanos() / 1_000_000);
        counters.onRecovered(record);
        state = new Nominated(new FromOsd.Nominate(store.pg(), view.interval(), target.id(), target.boot(), record));
    }

    private void start(PgView view) {
        List<Integer> candidates = view.stale().stream()
                .filter(view.map()::isUp)
                .filter(id -> clock.nanoTime() - retryFullAt >= 0 || (id != fullTarget && !isShortOfSpace(view, id)))
                .toList();
        Recovery recovery = null;
        if (!candidates.isEmpty()) {
            // They take turns, so that one that cannot be reached does not hold up the others.
            recovery = factory.start(store, view, candidates.get(attempts++ % candidates.size()), damage);
            monitor.reportSoon();
        }
        state = recovery == null ? new Idle(clock.nanoTime() + RETRY_NANOS) : new Running(recovery);
    }

    private static boolean isShortOfSpace(PgView view, int id) {
        return view.isTooFullToRecover(
                Objects.requireNonNull(view.map().osd(id)).fullness());
    }
}
