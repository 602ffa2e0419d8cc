package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Connection;

/** A follower's end of one session. */
public record PrimarySession(Connection connection, PgId pg, int interval, long sessionId) {
    public void send(FollowerMessage response) {
        connection.send(new ToPrimary(pg, interval, sessionId, response));
    }
}
