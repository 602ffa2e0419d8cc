package io.nacre.osd.replication;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the primary knows of one OSD that it waits for: an acting member, or a nominee. */
final class Member {
    final int osd;

    @Nullable
    FollowerSession session;

    FollowerMessage.@Nullable Info info;

    /** The counter up to which it has synced, or -1 until it has said so in this session. */
    long acked = -1;

    /** When the primary sent the last lease request that it granted. */
    OptionalLong leasedAt = OptionalLong.empty();

    Member(int osd) {
        this.osd = osd;
    }

    boolean isConnected() {
        return session != null && session.isOpen();
    }

    void send(PrimaryMessage order) {
        if (session != null) {
            session.send(order);
        }
    }

    /** Forgets the session. */
    void reset() {
        if (session != null) {
            session.abandon();
        }
        session = null;
        info = null;
        acked = -1;
        leasedAt = OptionalLong.empty();
    }
}
