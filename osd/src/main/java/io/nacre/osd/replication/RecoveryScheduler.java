package io.nacre.osd.replication;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.recovery.Recovery;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Recovers a PG's stale copies one at a time, and holds on to the nominee that a recovery yields. */
final class RecoveryScheduler implements Recovery.Listener, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RecoveryScheduler.class);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** How often a target that is short of space is offered deletions. */
    private static final long RETRY_FULL_NANOS = TimeUnit.SECONDS.toNanos(10);
    /** After this many attempts that the target could not keep up with, clients wait for it. */
    private static final int MAX_OVERFLOWS = 2;

    private final OsdContext osd;
    private final PgStore store;
    private final List<Member> members;
    private final DamageListener damage;
    private final Runnable beforeWaiting;
    private final int interval;
    private @Nullable Recovery recovery;
    private @Nullable Member sealing;
    private FromOsd.@Nullable Nominate nomination;
    private long retryAt;
    private int attempts;
    private int overflows;
    private long retryFullAt;
    /** It waits for that time even if it has room again, since an object that does not fit is swept and pushed anew. */
    private int fullTarget = PgState.NO_OSD;

    /** {@code beforeWaiting} runs just before a target is added to the members. */
    RecoveryScheduler(
            OsdContext osd,
            PgStore store,
            int interval,
            List<Member> members,
            DamageListener damage,
            Runnable beforeWaiting) {
        this.osd = osd;
        this.store = store;
        this.interval = interval;
        this.members = members;
        this.damage = damage;
        this.beforeWaiting = beforeWaiting;
        this.retryAt = osd.now();
        this.retryFullAt = retryAt;
    }

    /** Once there is one, the nominee stays among the members until the interval ends. */
    FromOsd.@Nullable Nominate nomination() {
        return nomination;
    }

    @Nullable
    Recovery recovery() {
        return recovery;
    }

    boolean isSealing() {
        return sealing != null;
    }

    /** The OSDs that should hold the PG and do not. */
    List<Integer> stale(PgView view) {
        return view.state().up().stream()
                .filter(id -> !view.state().acting().contains(id))
                .toList();
    }

    /** Drops an attempt whose connection has broken. */
    void checkConnection() {
        if (recovery != null && !recovery.session().isOpen()) {
            if (recovery.isTargetShortOfSpace()) {
                fullTarget = recovery.session().follower().id();
                retryFullAt = osd.now() + RETRY_FULL_NANOS;
            }
            LOG.info(
                    "PG {}: the recovery of osd.{} broke off",
                    store.pg(),
                    recovery.session().follower().id());
            close();
            retryAt = osd.now() + RETRY_NANOS;
        }
    }

    int advance(PgView view) {
        if (recovery == null && nomination == null && osd.now() - retryAt >= 0) {
            start(view);
        }
        return recovery == null ? 0 : recovery.advance();
    }

    /** Passes a repop to a target that the primary does not wait for yet. */
    void forward(PrimaryMessage.Repop repop) {
        if (recovery == null || !recovery.isStreaming() || sealing != null) {
            return;
        }
        if (recovery.session().isFull() && overflows < MAX_OVERFLOWS) {
            overflows++;
            recovery.session().abandon();
        } else {
            recovery.session().send(repop);
        }
    }

    boolean holdsWrites(ObjectName name) {
        return recovery != null
                && (recovery.holdsWrites(name)
                        || (overflows >= MAX_OVERFLOWS && recovery.session().isFull()));
    }

    @Override
    public void onSealing(FollowerSession session) {
        beforeWaiting.run();
        sealing = new Member(session.follower().id());
        sealing.session = session;
        members.add(sealing);
    }

    @Override
    public void onUnsealed() {
        members.remove(sealing);
        sealing = null;
    }

    @Override
    public void onSealed(long counter, RecoveryRecord record) {
        Member nominee = Objects.requireNonNull(sealing);
        OsdInfo target = Objects.requireNonNull(nominee.session).follower();
        LOG.info(
                "PG {}: osd.{} is recovered: {} examined, {} pushed, {} deleted, in {} ms",
                store.pg(),
                target.id(),
                record.examined(),
                record.pushed(),
                record.deleted(),
                record.nanos() / 1_000_000);
        osd.activity().onRecovered(record);
        nominee.acked = counter;
        nomination = new FromOsd.Nominate(store.pg(), interval, target.id(), target.boot(), record);
        sealing = null;
        recovery = null;
    }

    /** Gives up the attempt under way. That is safe at any point before a nomination. */
    @Override
    public void close() {
        if (recovery != null) {
            recovery.session().abandon();
            recovery.close();
            recovery = null;
        }
        onUnsealed();
    }

    private static boolean isShortOfSpace(PgView view, int id) {
        return view.isTooFullToRecover(
                Objects.requireNonNull(view.map().osd(id)).fullness());
    }

    private void start(PgView view) {
        if (view.state().acting().containsAll(view.state().up())) {
            return;
        }
        List<Integer> candidates = stale(view).stream()
                .filter(view.map()::isUp)
                .filter(id -> osd.now() - retryFullAt >= 0 || (id != fullTarget && !isShortOfSpace(view, id)))
                .toList();
        if (!candidates.isEmpty()) {
            // In turn, so that one that cannot be reached does not hold up the others.
            OsdInfo target = view.map().osd(candidates.get(attempts++ % candidates.size()));
            FollowerSession session = osd.peers().query(target, store.pg(), interval);
            recovery = session == null ? null : new Recovery(osd, store, view, session, damage, this);
            osd.reportSoon().run();
        }
        retryAt = osd.now() + RETRY_NANOS;
    }
}
