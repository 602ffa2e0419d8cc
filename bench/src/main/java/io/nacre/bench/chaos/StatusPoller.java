package io.nacre.bench.chaos;

import io.nacre.client.NacreException;
import io.nacre.client.internal.Admin;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the cluster's status for the injector, and gathers recoveries before the monitors forget them. */
final class StatusPoller {
    private static final Logger LOG = LoggerFactory.getLogger(StatusPoller.class);
    private static final int POLL_MILLIS = 100;
    private static final int POLLS_PER_HISTORY = 100;
    private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    private record TimedStatus(ClusterStatus status, long atNanos) {}

    private final Admin admin;
    private final Set<RecoveryRecord> recoveries = ConcurrentHashMap.newKeySet();
    private volatile @Nullable TimedStatus last;
    private int polls;

    StatusPoller(Admin admin) {
        this.admin = admin;
    }

    void poll() {
        try {
            last = new TimedStatus(admin.status(), System.nanoTime());
            if (++polls % POLLS_PER_HISTORY == 0) {
                recoveries.addAll(admin.history());
            }
        } catch (NacreException.Unavailable e) {
            LOG.debug("The monitors do not answer", e);
        }
        BackgroundThreads.sleep(POLL_MILLIS);
    }

    Optional<String> leader() {
        return fresh().map(ClusterStatus::leader);
    }

    boolean isRecovering() {
        return fresh().stream()
                .flatMap(status -> status.pgs().stream())
                .anyMatch(pg -> pg.state().contains("recovering"));
    }

    Map<RecoveryRecord.Method, Integer> recoveries() {
        recoveries.addAll(admin.history());
        Map<RecoveryRecord.Method, Integer> counts = new EnumMap<>(RecoveryRecord.Method.class);
        Stream.of(RecoveryRecord.Method.values()).forEach(method -> counts.put(method, 0));
        recoveries.forEach(recovery -> counts.merge(recovery.method(), 1, Integer::sum));
        return counts;
    }

    private Optional<ClusterStatus> fresh() {
        return Optional.ofNullable(last)
                .filter(sighting -> System.nanoTime() - sighting.atNanos() < FRESH_NANOS)
                .map(TimedStatus::status);
    }
}
