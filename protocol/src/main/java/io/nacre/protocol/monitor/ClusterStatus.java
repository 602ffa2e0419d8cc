package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state of the cluster. With a quorum it is no older than any map that was committed before it was asked for.
 * Without one it is a single monitor's last map, and no PG counts as active or clean.
 *
 * @param leader the leading monitor's name, or null without a quorum
 * @param clean whether there is a quorum, every PG is active and clean on this map, and no split or merge is pending
 * @param problems each with its next step
 */
public record ClusterStatus(
        Health health,
        int epoch,
        @Nullable String leader,
        boolean clean,
        List<String> problems,
        List<Monitor> monitors,
        List<Osd> osds,
        Recovery recovery,
        List<PoolName> pools,
        List<Pg> pgs)
        implements Answer {
    /** ERROR means that some data cannot be reached, or that the map cannot change. */
    public enum Health {
        OK,
        WARN,
        ERROR
    }

    /** A monitor as the answering one sees it. */
    public enum MonitorState {
        LEADER,
        VOTING,
        UNREACHABLE,
        /** Runs on a store that is not a member's, and waits to be admitted. */
        WAITING
    }

    /** A member, or one that waits to be. */
    public record Monitor(String name, Address address, MonitorState state) {}

    /** {@code pgs} counts the acting sets that list it; {@code note} says why it is down; {@code usage} is null until it reports. */
    public record Osd(
            int id,
            boolean up,
            boolean in,
            int pgs,
            String note,
            @Nullable DiskUsage usage) {}

    /** Totals over the recoveries under way. {@code etaSeconds} is -1 until a rate is known. */
    public record Recovery(long objectsLeft, long bytesLeft, long etaSeconds) {}

    /** What the pool in a PG's id is called. */
    public record PoolName(int id, String name) {}

    /**
     * One PG.
     *
     * @param state words joined by "+", such as "active+clean"
     * @param report the primary's report for the current interval, if there is one
     */
    public record Pg(
            PgId id,
            String state,
            boolean active,
            boolean clean,
            List<Integer> up,
            List<Integer> acting,
            @Nullable PgReport report) {}

    public boolean quorum() {
        return leader != null;
    }
}
