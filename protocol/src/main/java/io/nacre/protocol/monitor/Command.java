package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PoolSettings;
import io.nacre.wire.Role;
import java.util.List;

/** What an operator asks of the monitors. A change is answered with {@link Answer.Done}; any may be refused. */
public sealed interface Command {
    default Role needs() {
        return this instanceof GetStatus
                        || this instanceof GetHistory
                        || this instanceof CheckStop
                        || this instanceof DryRun
                ? Role.CLIENT
                : Role.ADMIN;
    }

    /** Answered with a {@link ClusterStatus}. */
    record GetStatus() implements Command {}

    /** Answered with an {@link Answer.History}. */
    record GetHistory() implements Command {}

    /**
     * Runs an audit. With {@code fullListing} it lists every object rather than using the trees, as a baseline.
     * Answered with an {@link AuditResult}.
     */
    record Audit(boolean fullListing, boolean repair) implements Command {}

    /** Done once the pool is in the map, which is before it serves. */
    record CreatePool(String name, PoolSettings settings) implements Command {}

    /** Takes what {@link PoolSettings#with(String, String)} takes. */
    record SetPool(String name, String key, String value) implements Command {}

    /** Deletes a pool and its objects. */
    record RemovePool(String name) implements Command {}

    /** Takes what {@link Setting#parse} takes. */
    record SetConfig(String key, String value) implements Command {}

    /** Admits the running monitor that waits under this name, in place of any member of the same name. */
    record AddMonitor(String name) implements Command {}

    /** Takes a monitor's vote away. */
    record RemoveMonitor(String name) implements Command {}

    /** Declares an OSD's stale or empty copy to be the PG with index {@code pg}, and gives up any later writes. */
    record AcceptLoss(String pool, int pg, int osd) implements Command {}

    /** Lets an OSD receive data, or moves its data away as far as there is room. */
    record SetIn(int osd, boolean in) implements Command {}

    /** Marks an OSD out, but only if all of its data has somewhere to go. */
    record Drain(int osd) implements Command {}

    /** Forgets an OSD that no PG needs. Its store can never join again. */
    record RemoveOsd(int osd) implements Command {}

    /** Sets an OSD's weight in the topology. */
    record Reweight(int osd, double weight) implements Command {}

    /** Replaces the topology with this one, in the byte form of {@code Topology}. */
    @SuppressWarnings("ArrayRecordComponent")
    record ImportTopology(byte[] topology) implements Command {}

    /** Changes nothing. It is refused if some PG that serves now would stop serving without these OSDs. */
    record CheckStop(List<Integer> osds) implements Command {}

    /** Answered with the {@link Answer.Moves} that a change would cause, or with its refusal. */
    record DryRun(Command change) implements Command {}
}
