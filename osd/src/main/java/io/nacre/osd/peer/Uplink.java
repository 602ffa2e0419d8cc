package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Connection;

/** A follower's end of one round. */
public record Uplink(Connection connection, PgId pg, int interval, long round) {
    public void send(Response response) {
        connection.send(new ToPrimary(pg, interval, round, response));
    }
}
