package io.nacre.protocol.monitor;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.wire.Address;
import io.nacre.wire.Message;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What passes between a {@link MonitorSession} and a monitor. */
public sealed interface Subscription extends Message {
    /**
     * A connection's first message. The leader then sends every map after the one that the sender {@code has}, or skips to the latest.
     *
     * @param routing whether a monitor without a quorum is to send its last committed map too, however old
     */
    record Subscribe(long clusterId, MapPosition has, boolean routing) implements Subscription {}

    /**
     * Announces whether a monitor leads. It answers a {@link Subscribe}, and is repeated every 250 ms and on each
     * change. A leader sends its map first.
     *
     * @param ballot the ballot under which this monitor leads, or 0; the higher of two is the later
     * @param noLeaderReason why this monitor cannot serve the session, or null if it leads
     * @param monitors where the members listen, as far as this monitor knows
     */
    record Announcement(
            long clusterId, long ballot, @Nullable NoLeaderReason noLeaderReason, List<Address> monitors)
            implements Subscription {}

    /** A committed map. */
    record FullMap(ClusterMap map) implements Subscription {}

    /** The committed map after the last one sent. */
    record NextMap(MapDelta delta) implements Subscription {}

    /**
     * A command. Only the leader answers, except to {@link Command.GetStatus}.
     *
     * @param id random, and the same in each retry
     * @param seenEpoch an epoch that was committed before the first try
     */
    record Ask(long id, int seenEpoch, Command command) implements Subscription {}

    /** The answer to an {@link Ask}. It is sent after the map that the command made. */
    record Answered(long id, Answer answer) implements Subscription {}
}
