package io.nacre.monitor;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.wire.Clock;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each change of the map, of the quorum and of the cluster's health. */
final class ChangeLogger {
    private static final Logger LOG = LoggerFactory.getLogger(ChangeLogger.class);
    /** Health is checked only this often, since that visits every PG. */
    private static final long HEALTH_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Clock clock;
    private final Supplier<Optional<ClusterStatus>> status;
    private ClusterMap logged;
    private boolean quorum;
    private ClusterStatus.@Nullable Health health;
    private long judgedAt;

    ChangeLogger(Clock clock, ClusterMap map, Supplier<Optional<ClusterStatus>> status) {
        this.clock = clock;
        this.logged = map;
        this.status = status;
        this.judgedAt = clock.nanoTime();
    }

    void follow(ClusterMap map, boolean hasQuorum) {
        if (!LOG.isInfoEnabled()) {
            return;
        }
        if (map.epoch() != logged.epoch()) {
            MapChanges.between(logged, map).forEach(change -> LOG.info("epoch {}: {}", map.epoch(), change));
            logged = map;
        }
        if (quorum != hasQuorum) {
            quorum = hasQuorum;
            LOG.info(quorum ? "there is a quorum" : "the quorum is lost");
        }
        if (clock.nanoTime() - judgedAt >= HEALTH_NANOS) {
            judgedAt = clock.nanoTime();
            ClusterStatus now = status.get().orElse(null);
            if (now != null && now.health() != health) {
                LOG.info(
                        "health is {}{}",
                        now.health(),
                        now.problems().isEmpty() ? "" : ": " + now.problems().get(0));
            }
            health = now == null ? null : now.health();
        }
    }
}
