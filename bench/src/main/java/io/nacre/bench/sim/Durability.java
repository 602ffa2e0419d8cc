package io.nacre.bench.sim;

import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.sim.Trace;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The invariant that replication rests on: every acting member durably holds every acknowledged write. It is checked
 * against the disks at each acknowledgement and at each new map.
 */
final class Durability {
    private record Sent(String client, long sequence) {}

    private record Acknowledged(PgId pg, WriteResult result, boolean removal, int lossAccepted) {}

    private final long clusterId;
    private final List<Daemon> osds;
    private final MapLedger maps;
    private final Map<Sent, Request.Write> writes = new HashMap<>();
    private final Map<String, Acknowledged> latest = new TreeMap<>();
    /** By object, the removals that reached an OSD and have no known result. One of them may explain its absence. */
    private final Map<String, Set<Sent>> openRemovals = new HashMap<>();

    Durability(long clusterId, List<Daemon> osds, MapLedger maps) {
        this.clusterId = clusterId;
        this.osds = osds;
        this.maps = maps;
    }

    void observe(Delivery delivery) {
        if (delivery.message() instanceof Request.Write write && changesObject(write.op())) {
            var sent = new Sent(delivery.from(), write.id().sequence());
            if (writes.put(sent, write) == null && write.op() instanceof WriteOp.Remove) {
                removalsOf(write.name()).add(sent);
            }
        } else if (delivery.message() instanceof Reply reply && reply.outcome() instanceof Outcome.Written written) {
            var sent = new Sent(delivery.to(), reply.sequence());
            Request.Write write = writes.get(sent);
            if (write != null) {
                removalsOf(write.name()).remove(sent);
                onAcknowledged(write, written.result());
            }
        }
    }

    void checkAll() {
        latest.forEach(this::check);
    }

    /** Whether the OSD still has the store that the latest map knows it by. */
    boolean hasItsStore(Daemon osd) {
        OsdInfo info = maps.latest().osd(osd.id());
        return !osd.wasWiped()
                || (info != null
                        && info.store()
                                == new OsdStore(new DurableView(osd.disk())).claim(clusterId, osd.id(), () -> 0));
    }

    private void onAcknowledged(Request.Write write, WriteResult result) {
        Acknowledged before = latest.get(write.name());
        PgState state = maps.latest().pg(write.pg());
        if (state != null
                && result.status() == Status.OK
                && (before == null || before.result.version().compareTo(result.version()) < 0)) {
            var now = new Acknowledged(write.pg(), result, write.op() instanceof WriteOp.Remove, state.lossAccepted());
            latest.put(write.name(), now);
            check(write.name(), now);
        }
    }

    private void check(String name, Acknowledged write) {
        PgState state = maps.latest().pg(write.pg);
        if (state == null || state.lossAccepted() != write.lossAccepted) {
            return;
        }
        for (int member : state.acting()) {
            Daemon osd = osds.get(member);
            ObjectMeta meta = new OsdStore(new DurableView(osd.disk()))
                    .create(write.pg, SimCluster.POOL, 0)
                    .reader()
                    .meta(ObjectName.of(name));
            if (!holds(name, meta, write) && hasItsStore(osd)) {
                throw new Violation(
                        "acting members hold every acknowledged write",
                        "%s acts for PG %s in epoch %d and durably has '%s' as %s, but the %s %s was acknowledged"
                                .formatted(
                                        osd,
                                        write.pg,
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
