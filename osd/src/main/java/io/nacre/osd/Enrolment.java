package io.nacre.osd;

import io.nacre.osd.context.Headroom;
import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.MonitorSession;
import io.nacre.protocol.monitor.Obstacle;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.auth.KeyRefusedException;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Keeps the OSD in the map: boots it, again whenever it is marked down, and sends its heartbeats. */
final class Enrolment {
    private static final long HEARTBEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long BOOT_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** Long enough for the others to bring a third copy in. */
    private static final long STEP_OUT_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** Time for the other monitors to answer, in case only one has the wrong key. */
    private static final long REFUSED_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final OsdConfig config;
    private final MonitorSession session;
    private final long store;
    private final Map<PgId, PgReport> reported = new TreeMap<>();
    private final long nonce;
    private OptionalLong steppedOutAt = OptionalLong.empty();
    private OptionalLong refusedSince = OptionalLong.empty();
    private boolean identityDurable;
    private @Nullable Departure departure;
    private boolean urgent = true;
    private int generation;
    private long sentAt;

    Enrolment(OsdConfig config, MonitorSession session, KeyValueStore kv, RandomGenerator random) {
        this.config = config;
        this.session = session;
        this.store = new OsdStore(kv).claim(config.clusterId(), config.id(), random);
        this.nonce = random.nextLong();
        kv.sync(() -> identityDurable = true);
    }

    long nonce() {
        return nonce;
    }

    /** Whether the map shows this very process up. Only then is it newer than anything that the store has seen. */
    boolean isUp(ClusterMap map) {
        OsdInfo self = map.osd(config.id());
        return self != null && self.up() && self.nonce() == nonce;
    }

    /** Sends the next heartbeat, or boot, without waiting for its time. */
    void hurry() {
        urgent = true;
    }

    void advance(long now, Supplier<List<PgReport>> reports, Headroom headroom) {
        ClusterMap map = session.map();
        if (map == null) {
            stopIfRefused(now);
        }
        if (departure != null) {
            departure.advance(now, map != null && isUp(map));
        }
        if (map == null || !identityDurable || (departure != null && !isUp(map))) {
            return;
        }
        if (generation != session.generation()) {
            generation = session.generation();
            reported.clear();
            urgent = true;
        }
        boolean up = isUp(map);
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
            session.send(new FromOsd.Heartbeat(config.id(), nonce, headroom.usage(), changed(reports.get())));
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
                    config.deviceClass()));
        }
    }

    void stop(long now, Runnable onLeft) {
        departure = new Departure(session, config.id(), nonce, now, onLeft);
    }

    boolean isStopping() {
        return departure != null;
    }

    /** Leaves the map for some seconds. */
    void stepOut(long now) {
        steppedOutAt = OptionalLong.of(now);
        session.send(new FromOsd.SteppingOut(config.id(), nonce));
    }

    /** Only before the first map: once it runs, a stranger on a monitor's address must not be able to stop it. */
    private void stopIfRefused(long now) {
        if (session.obstacle() != Obstacle.UNAUTHORISED) {
            refusedSince = OptionalLong.empty();
        } else if (refusedSince.isEmpty()) {
            refusedSince = OptionalLong.of(now);
        } else if (now - refusedSince.getAsLong() >= REFUSED_NANOS) {
            throw new KeyRefusedException(Obstacle.UNAUTHORISED.message());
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
