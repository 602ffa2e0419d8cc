package io.nacre.osd.peer;

import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.wire.Connection;

/** The primary's end of one round with one follower. */
public final class Channel {

    /** Far enough below the connection's own bound that the largest message still fits. */
    private static final int FULL_QUEUE_BYTES = 16 << 20;

    private final OsdInfo follower;
    private final Connection connection;
    private final PgId pg;
    private final int interval;
    private final long round;
    private boolean abandoned;
    private Response.Room room = new Response.Room(Fullness.ROOMY, Long.MAX_VALUE);

    Channel(OsdInfo follower, Connection connection, PgId pg, int interval, long round) {
        this.follower = follower;
        this.connection = connection;
        this.pg = pg;
        this.interval = interval;
        this.round = round;
    }

    public OsdInfo follower() {
        return follower;
    }

    /** Returns the bytes sent. */
    public int send(Order order) {
        return abandoned ? 0 : connection.send(new ToFollower(pg, interval, round, order));
    }

    public boolean carries(ToPrimary message) {
        return !abandoned && message.round() == round;
    }

    public boolean isOpen() {
        return !abandoned && connection.isOpen();
    }

    public boolean isFull() {
        return connection.queuedBytes() >= FULL_QUEUE_BYTES;
    }

    public Response.Room room() {
        return room;
    }

    public void onRoom(Response.Room news) {
        room = news;
    }

    /** Ends the round. The connection stays, since other PGs share it. */
    public void abandon() {
        send(new Order.Dismiss());
        abandoned = true;
    }
}
