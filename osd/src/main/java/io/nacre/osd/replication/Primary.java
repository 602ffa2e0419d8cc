package io.nacre.osd.replication;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.recovery.Recovery;
import io.nacre.osd.report.AuditReporter;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Leads a PG for one interval. It is either peering or serving, and beside either it may recover a stale copy. */
final class Primary implements DamageListener, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Primary.class);
    private static final long PLEA_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** Failures from before this peering prove nothing until a member has had this long to answer. */
    private static final long ANSWER_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final OsdContext osd;
    private final PgStore store;
    private final LeaseGrants leases;
    private final List<Member> members = new ArrayList<>();
    private final RecoveryScheduler healer;
    private PgView view;
    private @Nullable Peering peering;
    private @Nullable ActivePrimary service;

    /** Set once a stale copy has shown that this one lacks acknowledged writes. It then only tells the monitor so. */
    private @Nullable FromOsd resignation;

    private List<FromOsd> pleas = List.of();
    private long pleadedAt;
    private long peeringSince;

    Primary(OsdContext osd, PgStore store, PgView view, LeaseGrants leases) {
        this.osd = osd;
        this.store = store;
        this.view = view;
        this.leases = leases;
        view.state().acting().stream().filter(id -> id != osd.id()).forEach(id -> members.add(new Member(id)));
        this.healer = new RecoveryScheduler(osd, store, view.interval(), members, this, this::abortUploads);
        peer();
    }

    void onMap(PgView next) {
        view = next;
    }

    boolean isRecovering() {
        Recovery recovery = healer.recovery();
        return recovery != null && recovery.isStreaming();
    }

    void onRequest(Connection client, Request request) {
        long sequence = request.id().sequence();
        if (request instanceof Request.Read read && read.op() instanceof ReadOp.Describe) {
            client.send(new Reply(sequence, 0, new Outcome.Described(report())));
        } else if (service == null || phase() != PgReport.Phase.ACTIVE) {
            client.send(new Reply(sequence, 0, new Outcome.Retry(false, whyNotServing())));
        } else {
            service.onRequest(client, request, view.settings());
        }
    }

    void onResponse(ToPrimary message, int bytes) {
        FollowerMessage response = message.body();
        Recovery recovery = healer.recovery();
        if (recovery != null && recovery.session().carries(message)) {
            if (response instanceof FollowerMessage.Refused) {
                recovery.session().abandon();
            } else if (response instanceof FollowerMessage.Info info
                    && resignIfLacking(recovery.session().follower().id(), info.acknowledged())) {
                return;
            } else if (!(response instanceof FollowerMessage.Grant)) {
                recovery.onResponse(response, bytes);
                if (peering != null && healer.nomination() != null) {
                    peer(); // From here on the nominee takes part like any member.
                }
                return;
            }
        }
        for (Member member : members) {
            if (member.session != null && member.session.carries(message)) {
                onResponse(member, member.session, response);
            }
        }
    }

    int advance() {
        if (resignation != null) {
            plead();
            return 0;
        }
        healer.checkConnection();
        if (service != null && hasLostMember()) {
            LOG.info("PG {}: lost touch with a member, so peering again", store.pg());
            peer();
        }
        int work = 0;
        if (peering != null) {
            // A target that is being sealed has a session of its own, which peering must not take over.
            work += healer.isSealing() ? 0 : peering.advance(view);
            if (!healer.isSealing() && peering.isDone()) {
                activate(peering.rootsDiffer());
            }
        }
        if (service != null) {
            work += service.advance(view);
        }
        if (service != null
                || (isBlocked() && peering != null && peering.behind().isEmpty())) {
            work += healer.advance(view);
        } else {
            healer.close();
        }
        plead();
        return work;
    }

    /** Only while it serves are all the members level, so that they meet the mark at one version. */
    boolean mark(PrimaryMessage.Mark mark) {
        if (service != null) {
            members.forEach(member -> member.send(mark));
            AuditReporter.testify(osd, store, mark);
        }
        return service != null;
    }

    /** Whether a stray copy may be removed. */
    boolean releases(StrayQuery stray) {
        return service != null && !resignIfLacking(stray.osd(), stray.acknowledged());
    }

    PgReport report() {
        Recovery recovery = healer.recovery();
        long left = recovery == null ? 0 : recovery.objectsLeft();
        return new PgReport(
                store.pg(),
                view.interval(),
                phase(),
                waitingFor(),
                store.objects(),
                store.bytes(),
                store.tree().root(),
                store.tree().height(),
                recovery == null
                        ? PgState.NO_OSD
                        : recovery.session().follower().id(),
                left,
                left * (store.bytes() / Math.max(1, store.objects())),
                recovery == null ? null : recovery.progress(),
                store.stamp(),
                Math.max(
                        store.stamp().faults(),
                        service == null ? 0 : service.scrubber().failedRepairs()),
                !store.totalsAreExact());
    }

    @Override
    public boolean onDamage(DamageException damage) {
        return service == null || service.scrubber().onDamage(damage);
    }

    @Override
    public boolean onDrift(HashRange range) {
        return service == null || service.scrubber().onDrift(range);
    }

    @Override
    public void close() {
        healer.close();
        if (service != null) {
            service.close();
            service = null;
        }
    }

    private void onResponse(Member member, FollowerSession session, FollowerMessage response) {
        if (response instanceof FollowerMessage.Room room) {
            session.onRoom(room);
        } else if (response instanceof FollowerMessage.Ack ack) {
            member.acked = ack.counter();
        } else if (response instanceof FollowerMessage.Grant grant) {
            member.leasedAt = OptionalLong.of(grant.sentAt());
        } else if (response instanceof FollowerMessage.Refused) {
            session.abandon();
        } else if (response instanceof FollowerMessage.Examined examined && service != null) {
            service.scrubber().onReply(member.osd, examined.job(), examined.answer());
        } else if (peering != null) {
            peering.onResponse(member, response);
        }
    }

    /** Rule 13. Before peering has ended, another member may still hold the write, so only this copy is given up. */
    private boolean resignIfLacking(int witness, Version acknowledged) {
        if (!store.history().lacks(acknowledged)) {
            return false;
        }
        LOG.error(
                "PG {}: stopping, since osd.{} knows that write {} was acknowledged, and this copy at {} lacks it",
                store.pg(),
                witness,
                acknowledged,
                store.last());
        resignation = service == null
                ? new FromOsd.Behind(store.pg(), view.interval(), osd.id())
                : new FromOsd.Diverged(store.pg(), view.interval(), witness);
        close();
        peering = null;
        osd.reportSoon().run();
        return true;
    }

    private void peer() {
        close();
        peeringSince = osd.now();
        peering = new Peering(osd, store, view, members, leases);
        osd.reportSoon().run();
    }

    private void activate(boolean rootsDiffer) {
        peering = null;
        leases.onWaitedOut(view.interval());
        store.sweepStaging();
        service = new ActivePrimary(osd, store, view, members, healer);
        if (rootsDiffer && view.map().isOn(Setting.SCRUB_REPAIR)) {
            onDrift(HashRange.of(store.pg()));
        }
        LOG.info(
                "PG {}: {} in interval {} on {} at {}",
                store.pg(),
                phase(),
                view.interval(),
                view.state().acting(),
                store.last());
        osd.reportSoon().run();
    }

    private boolean hasLostMember() {
        for (Member member : members) {
            if (!member.isConnected()) {
                return true;
            }
        }
        return false;
    }

    /** A nominee has none of the chunks that were staged before its time. */
    private void abortUploads() {
        if (service != null) {
            service.abortUploads();
        }
    }

    /** Whether peering waits for a member that is not coming, so that only a recovery that replaces it can help. */
    private boolean isBlocked() {
        return members.stream()
                .anyMatch(member -> !view.map().isUp(member.osd) || osd.peers().unreachable(member.osd));
    }

    /** Tells the monitor what only it can resolve, and repeats that until the interval ends. */
    private void plead() {
        FromOsd verdict = resignation != null ? resignation : healer.nomination();
        if (peering == null && verdict == null) {
            return;
        }
        List<FromOsd> now = new ArrayList<>();
        if (verdict != null) {
            now.add(verdict);
        }
        if (peering != null && peering.behind().isPresent()) {
            now.add(new FromOsd.Behind(
                    store.pg(), view.interval(), peering.behind().getAsInt()));
        } else if (peering != null) {
            peering.ahead().ifPresent(member -> now.add(new FromOsd.LetLead(store.pg(), view.interval(), member)));
            int ownBoot = Objects.requireNonNull(view.map().osd(osd.id())).boot();
            for (Member member : members) {
                OsdInfo peer = view.map().osd(member.osd);
                if (peer != null
                        && osd.now() - peeringSince >= ANSWER_NANOS
                        && osd.peers().unreachable(member.osd)) {
                    now.add(new FromOsd.Unreachable(osd.id(), ownBoot, peer.id(), peer.boot()));
                }
            }
        }
        if (!now.equals(pleas) || osd.now() - pleadedAt >= PLEA_NANOS) {
            pleas = now;
            pleadedAt = osd.now();
            now.forEach(osd.monitor());
        }
    }

    private PgReport.Phase phase() {
        if (service == null) {
            return PgReport.Phase.PEERING;
        }
        if (view.pool().reshape().quiescing()) {
            return PgReport.Phase.QUIET;
        }
        return view.state().acting().size() < view.settings().minSize()
                ? PgReport.Phase.UNDERSIZED
                : PgReport.Phase.ACTIVE;
    }

    private List<Integer> waitingFor() {
        return peering != null ? peering.waitingFor() : healer.stale(view);
    }

    private String whyNotServing() {
        String state = service == null
                ? "is peering"
                : phase() == PgReport.Phase.QUIET ? "is merging" : "has fewer copies than min-size";
        String names = waitingFor().stream().map(id -> "osd." + id).collect(Collectors.joining(" and "));
        return "PG " + store.pg() + " " + state + (names.isEmpty() ? "" : ", and waits for " + names);
    }
}
