package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Connection;
import org.jspecify.annotations.Nullable;

/** A follower's end of one session. */
public final class PrimarySession {
    private final Connection connection;
    private final PgId pg;
    private final int interval;
    private final long id;
    private FollowerMessage.@Nullable Room told;

    public PrimarySession(Connection connection, PgId pg, int interval, long id) {
        this.connection = connection;
        this.pg = pg;
        this.interval = interval;
        this.id = id;
    }

    public PgId pg() {
        return pg;
    }

    public boolean isOpen() {
        return connection.isOpen();
    }

    public void send(FollowerMessage message) {
        connection.send(new ToPrimary(pg, interval, id, message));
    }

    /** Sends this OSD's space, unless the primary knows it already. */
    public void tell(FollowerMessage.Room room) {
        if (!room.equals(told)) {
            told = room;
            send(room);
        }
    }
}
