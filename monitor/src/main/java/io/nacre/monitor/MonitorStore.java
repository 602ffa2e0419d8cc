package io.nacre.monitor;

import io.nacre.monitor.paxos.PaxosLog;
import io.nacre.monitor.rules.CommandRules;
import io.nacre.monitor.state.MonitorIdentity;
import io.nacre.monitor.state.RecoveryRequest;
import io.nacre.monitor.state.ReplicatedState;
import io.nacre.monitor.state.StateDecoder;
import io.nacre.monitor.state.StateEncoder;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.Names;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.StorageException;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;

/**
 * Gives a store its identity. Only the creation of a cluster makes a store a member. A blank store at any other time
 * gets a random identity, and has no vote until it is admitted (rule 5).
 */
final class MonitorStore {
    private static final byte[] IDENTITY = "identity".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] RECOVER = "recover".getBytes(StandardCharsets.US_ASCII);
    private static final int SYNC_WAIT_MILLIS = 30_000;

    private MonitorStore() {}

    static void found(KeyValueStore store, long clusterId, List<MonitorInfo> founders, String name) {
        founders.forEach(founder -> Names.check("monitor", founder.name()));
        List<MonitorInfo> self =
                founders.stream().filter(founder -> founder.name().equals(name)).toList();
        if (self.isEmpty()
                || founders.size() > CommandRules.MAX_MONITORS
                || founders.stream().map(MonitorInfo::name).distinct().count() != founders.size()
                || founders.stream().map(MonitorInfo::store).distinct().count() != founders.size()) {
            throw new IllegalArgumentException(
                    "cannot found a cluster with these monitors; give 1 to " + CommandRules.MAX_MONITORS
                            + " with distinct names and stores, " + Names.quote(name) + " among them");
        }
        if (store.get(PaxosLog.META, IDENTITY) != null) {
            throw new StorageException("the store of " + name + " already belongs to a cluster; use a blank directory");
        }
        Batch batch = new Batch()
                .put(
                        PaxosLog.META,
                        IDENTITY,
                        StateEncoder.encode(
                                new MonitorIdentity(clusterId, self.get(0).store(), name)));
        List<MonitorInfo> members = founders.stream()
                .sorted(Comparator.comparing(MonitorInfo::name))
                .toList();
        store.write(PaxosLog.found(batch, StateEncoder.encode(ReplicatedState.founded(clusterId, members))));
        awaitSync(store, name);
    }

    /** Has the next start rebuild the map. The store gets a new identity, so that no old copy of it can vote. */
    static void requestRecovery(
            KeyValueStore store, MonitorConfig config, RecoveryRequest request, RandomGenerator random) {
        identify(store, config, random);
        store.write(new Batch()
                .put(
                        PaxosLog.META,
                        IDENTITY,
                        StateEncoder.encode(new MonitorIdentity(config.clusterId(), random.nextLong(), config.name())))
                .put(PaxosLog.META, RECOVER, StateEncoder.encode(request)));
        awaitSync(store, config.name());
    }

    static Optional<RecoveryRequest> recoveryRequest(KeyValueStore store) {
        return Optional.ofNullable(store.get(PaxosLog.META, RECOVER)).map(StateDecoder::recoveryRequest);
    }

    static void endRecovery(KeyValueStore store) {
        store.write(new Batch().delete(PaxosLog.META, RECOVER));
    }

    private static void awaitSync(KeyValueStore store, String name) {
        var durable = new AtomicBoolean();
        store.sync(() -> durable.set(true));
        for (int waited = 0; store.poll() == 0 || !durable.get(); waited++) {
            if (waited == SYNC_WAIT_MILLIS) {
                throw new StorageException("the store of " + name + " did not sync in 30 s; check its disk");
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
    }

    /** Returns the store's identity, and gives a blank store a new one, which the caller must sync. */
    static MonitorInfo identify(KeyValueStore store, MonitorConfig config, RandomGenerator random) {
        byte[] stored = store.get(PaxosLog.META, IDENTITY);
        MonitorIdentity identity = stored == null
                ? new MonitorIdentity(config.clusterId(), random.nextLong(), config.name())
                : StateDecoder.identity(stored);
        if (stored == null) {
            store.write(new Batch().put(PaxosLog.META, IDENTITY, StateEncoder.encode(identity)));
        }
        requireOwner(store, config.clusterId(), config.name());
        return new MonitorInfo(config.name(), config.address(), identity.store());
    }

    static void requireOwner(KeyValueStore store, long clusterId, String name) {
        byte[] stored = store.get(PaxosLog.META, IDENTITY);
        MonitorIdentity identity = stored == null ? null : StateDecoder.identity(stored);
        if (identity != null
                && (identity.clusterId() != clusterId || !identity.name().equals(name))) {
            throw new StorageException(String.format(
                    "this store belongs to %s of cluster %016x, not to %s of cluster %016x; give the monitor its own directory",
                    identity.name(), identity.clusterId(), name, clusterId));
        }
    }
}
