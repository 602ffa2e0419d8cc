package io.nacre.osd.replication;

import io.nacre.osd.peer.Channel;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the primary knows of one OSD that it waits for: an acting member, or a nominee. */
final class Member {
    final int osd;

    @Nullable
    Channel channel;

    Response.@Nullable Info info;

    /** The counter up to which it has synced, or -1 until it has said so in this round. */
    long acked = -1;

    /** When the primary sent the last lease request that it granted. */
    OptionalLong leasedAt = OptionalLong.empty();

    Member(int osd) {
        this.osd = osd;
    }

    boolean isConnected() {
        return channel != null && channel.isOpen();
    }

    void send(Order order) {
        if (channel != null) {
            channel.send(order);
        }
    }

    /** Forgets the round. */
    void reset() {
        if (channel != null) {
            channel.abandon();
        }
        channel = null;
        info = null;
        acked = -1;
        leasedAt = OptionalLong.empty();
    }
}
