package io.nacre.osd;

import io.nacre.osd.context.MonitorReporter;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.MonitorSession;
import io.nacre.protocol.monitor.NoLeaderReason;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Clock;
import io.nacre.wire.auth.KeyRefusedException;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the OSD in the map: boots it, again whenever it is marked down, and sends its heartbeats. */
final class MonitorRegistration implements MonitorReporter {
    private static final long HEARTBEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long BOOT_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** How long the OSD stays down after stepping out, so that its PGs can recover a replacement. */
    private static final long STEP_OUT_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** Time for the other monitors to answer, in case only one has the wrong key. */
    private static final long KEY_REFUSED_NANOS = TimeUnit.SECONDS.toNanos(3);

    /** How often it tells the monitors that it refuses their map. */
    private static final long MAP_REFUSAL_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Clock clock;
    private final OsdConfig config;
    private final MonitorSession session;
    private final MapFollower maps;
    private final ProgressRecorder progress;
    private final ImpairmentDetector impairment;
    private final long store;
    private final Map<PgId, PgReport> reported = new TreeMap<>();
    private final long nonce;
    private OptionalLong steppedOutAt = OptionalLong.empty();
    private OptionalLong refusedSince = OptionalLong.empty();

    private @Nullable GracefulStop stop;
    private boolean urgent = true;
    private int generation;
    private long sentAt;
    private long positionSentAt;
    private long impairedSentAt;

    MonitorRegistration(
            Clock clock,
            OsdConfig config,
            MonitorSession session,
            long store,
            long nonce,
            MapFollower maps,
            ProgressRecorder progress,
            ImpairmentDetector impairment) {
        this.clock = clock;
        this.config = config;
        this.session = session;
        this.store = store;
        this.nonce = nonce;
        this.maps = maps;
        this.progress = progress;
        this.impairment = impairment;
    }

    @Override
    public void send(FromOsd message) {
        session.send(message);
    }

    @Override
    public void reportSoon() {
        urgent = true;
    }

    void advance(long now, Supplier<List<PgReport>> reports, SpaceMonitor space) {
        if (session.map() == null) {
            stopIfRefused(now);
        }
        boolean newLeader = generation != session.generation();
        if (newLeader) {
            generation = session.generation();
            reported.clear();
            urgent = true;
            impairedSentAt = now - HEARTBEAT_NANOS;
        }
        if (newLeader || (maps.isRefusing() && now - positionSentAt >= MAP_REFUSAL_NANOS)) {
            positionSentAt = now;
            session.send(new FromOsd.StoredMap(config.id(), maps.position(), maps.generation()));
        }
        ClusterMap map = maps.current();
        boolean up = map != null && map.isUp(config.id(), nonce);
        if (map != null && !maps.isRefusing()) {
            reportImpairment(now);
            progress.counter().ifPresent(counter -> bootOrBeat(now, map, counter, reports, space));
        }
        if (stop != null) {
            stop.advance(now, up, !progress.isSyncing());
        }
    }

    private void reportImpairment(long now) {
        if (impairment.cause().isPresent() && now - impairedSentAt >= HEARTBEAT_NANOS) {
            impairedSentAt = now;
            session.send(
                    new FromOsd.Impaired(config.id(), nonce, impairment.cause().get()));
        }
    }

    private void bootOrBeat(
            long now, ClusterMap map, long counter, Supplier<List<PgReport>> reports, SpaceMonitor space) {
        boolean up = map.isUp(config.id(), nonce);
        if (!up && (stop != null || !impairment.mayBoot(now))) {
            return;
        }
        if (!up && steppedOutAt.isPresent()) {
            if (now - steppedOutAt.getAsLong() < STEP_OUT_NANOS) {
                return;
            }
            steppedOutAt = OptionalLong.empty();
        }
        if (!urgent && now - sentAt < (up ? HEARTBEAT_NANOS : BOOT_RETRY_NANOS)) {
            return;
        }
        urgent = false;
        sentAt = now;
        if (up) {
            session.send(new FromOsd.Heartbeat(config.id(), nonce, counter, space.usage(), changed(reports.get())));
        } else {
            OsdInfo self = map.osd(config.id());
            session.send(new FromOsd.Boot(
                    config.id(),
                    store,
                    nonce,
                    self == null ? 0 : self.boot(),
                    config.address(),
                    config.host(),
                    config.weight(),
                    config.deviceClass(),
                    progress.boots()));
        }
    }

    void stop(long now, Runnable onLeft) {
        progress.flush(now);
        stop = new GracefulStop(session, config.id(), nonce, now, onLeft);
    }

    boolean isStopping() {
        return stop != null;
    }

    @Override
    public void stepOut() {
        steppedOutAt = OptionalLong.of(clock.nanoTime());
        session.send(new FromOsd.SteppingOut(config.id(), nonce));
    }

    /** A refused key stops the OSD only before its first map. Otherwise any process on a monitor's address could. */
    private void stopIfRefused(long now) {
        if (session.noLeaderReason() != NoLeaderReason.UNAUTHORISED) {
            refusedSince = OptionalLong.empty();
        } else if (refusedSince.isEmpty()) {
            refusedSince = OptionalLong.of(now);
        } else if (now - refusedSince.getAsLong() >= KEY_REFUSED_NANOS) {
            throw new KeyRefusedException(NoLeaderReason.UNAUTHORISED.message());
        }
    }

    private List<PgReport> changed(List<PgReport> current) {
        List<PgReport> changed = current.stream()
                .filter(report -> !report.equals(reported.get(report.pg())))
                .toList();
        reported.clear();
        current.forEach(report -> reported.put(report.pg(), report));
        return changed;
    }
}
