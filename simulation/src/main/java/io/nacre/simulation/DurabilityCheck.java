package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.Trace;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.store.MapStore;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.FormerMember;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The invariant that replication rests on: every acting member durably holds every acknowledged write. It is checked
 * against the disks at each acknowledgement and at each new map. A write that a read has shown counts as acknowledged.
 */
final class DurabilityCheck {
    private record Sent(String client, long sequence) {}

    private record Acknowledged(WriteResult result, boolean removal, int lossAccepted) {}

    private final long clusterId;
    private final List<SimDaemon> osds;
    private final MapHistory maps;
    private final Map<Sent, Request.Write> writes = new HashMap<>();
    private final Map<Sent, String> reads = new HashMap<>();
    private final Map<String, Acknowledged> latest = new TreeMap<>();
    /** By object, the removals that reached an OSD and have no known result. One of them may explain its absence. */
    private final Map<String, Set<Sent>> openRemovals = new HashMap<>();

    DurabilityCheck(long clusterId, List<SimDaemon> osds, MapHistory maps) {
        this.clusterId = clusterId;
        this.osds = osds;
        this.maps = maps;
    }

    void observe(Delivery delivery) {
        if (delivery.message() instanceof ToFollower order && order.body() instanceof PrimaryMessage.Query) {
            checkMapIsSynced(delivery.from(), order.interval());
        } else if (delivery.message() instanceof Request.Write write && changesObject(write.op())) {
            var sent = new Sent(delivery.from(), write.id().sequence());
            if (writes.put(sent, write) == null && write.op() instanceof WriteOp.Remove) {
                removalsOf(write.name()).add(sent);
            }
        } else if (delivery.message() instanceof Reply reply && reply.outcome() instanceof Outcome.Written written) {
            var sent = new Sent(delivery.to(), reply.sequence());
            Request.Write write = writes.get(sent);
            if (write != null) {
                removalsOf(write.name()).remove(sent);
                onAcknowledged(write.name(), written.result(), write.op() instanceof WriteOp.Remove);
            }
        } else if (delivery.message() instanceof Request.Read read && read.op() instanceof ReadOp.Get get) {
            reads.put(new Sent(delivery.from(), read.id().sequence()), get.name());
        } else if (delivery.message() instanceof Request.Read read && read.op() instanceof ReadOp.Stat stat) {
            reads.put(new Sent(delivery.from(), read.id().sequence()), stat.name());
        } else if (delivery.message() instanceof Reply reply && reply.outcome() instanceof Outcome.Found found) {
            String name = reads.get(new Sent(delivery.to(), reply.sequence()));
            if (name != null) {
                onAcknowledged(name, new WriteResult(Status.OK, found.version(), found.size(), found.crc()), false);
            }
        }
    }

    void checkAll() {
        latest.forEach(this::check);
    }

    /** Whether the OSD still has the store that the latest map knows it by, and not an older copy of it. */
    boolean hasItsStore(SimDaemon osd) {
        OsdInfo info = maps.latest().osd(osd.id());
        return !osd.hadDiskReplaced()
                || (info != null && isStore(osd.disk(), new FormerMember(osd.id(), info.store(), info.progress())));
    }

    boolean isStore(MemoryDisk disk, FormerMember known) {
        var store = new OsdStore(new DurableView(disk));
        return store.claim(clusterId, known.osd(), () -> 0) == known.store()
                && known.progress().isReachedBy(store.boots());
    }

    /** Rule 11: whoever takes part in an interval has synced a map that shows it. */
    private void checkMapIsSynced(String sender, int interval) {
        for (SimDaemon osd : osds) {
            if (osd.name().equals(sender) && !osd.hadDiskReplaced()) {
                ClusterMap stored = new MapStore(new DurableView(osd.disk())).map();
                if (stored == null || stored.epoch() < interval) {
                    throw new Violation("a map is synced before it is acted on", osd + " is in interval " + interval);
                }
            }
        }
    }

    private void onAcknowledged(String name, WriteResult result, boolean removal) {
        Acknowledged before = latest.get(name);
        if (result.status() == Status.OK
                && (before == null || before.result.version().compareTo(result.version()) < 0)) {
            var now = new Acknowledged(result, removal, stateOf(pgOf(name)).lossAccepted());
            latest.put(name, now);
            check(name, now);
        }
    }

    /** In the latest map, since PGs split and merge. */
    private PgId pgOf(String name) {
        return Objects.requireNonNull(maps.latest().pool(SimCluster.POOL))
                .pgOf(ObjectName.of(name).hash());
    }

    private PgState stateOf(PgId pg) {
        return Objects.requireNonNull(maps.latest().pg(pg));
    }

    private void check(String name, Acknowledged write) {
        PgId pg = pgOf(name);
        PgState state = stateOf(pg);
        if (state.lossAccepted() != write.lossAccepted) {
            return;
        }
        for (int member : state.acting()) {
            SimDaemon osd = osds.get(member);
            ObjectMeta meta = new OsdStore(new DurableView(osd.disk()))
                    .create(pg, SimCluster.POOL, 0)
                    .reader()
                    .meta(ObjectName.of(name));
            if (!holds(name, meta, write)
                    && hasItsStore(osd)
                    && !osd.wentBackUnnoticed
                    && !(meta == null && osd.rotten)) {
                throw new Violation(
                        "acting members hold every acknowledged write",
                        "%s acts for PG %s in epoch %d and durably has '%s' as %s, but the %s %s was acknowledged"
                                .formatted(
                                        osd,
                                        pg,
                                        maps.epoch(),
                                        name,
                                        meta == null ? "missing" : Trace.describe(meta),
                                        write.removal ? "removal" : "write",
                                        write.result));
            }
        }
    }

    private boolean holds(String name, @Nullable ObjectMeta meta, Acknowledged write) {
        if (meta == null) {
            return write.removal || !removalsOf(name).isEmpty();
        }
        int order = meta.version().compareTo(write.result.version());
        return order > 0
                || (order == 0
                        && !write.removal
                        && meta.crc() == write.result.crc()
                        && meta.size() == write.result.size());
    }

    private Set<Sent> removalsOf(String name) {
        return openRemovals.computeIfAbsent(name, unused -> new HashSet<>());
    }

    private static boolean changesObject(WriteOp op) {
        return !(op instanceof WriteOp.Begin || op instanceof WriteOp.Stage || op instanceof WriteOp.Abort);
    }
}
