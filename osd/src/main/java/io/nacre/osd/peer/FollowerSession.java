package io.nacre.osd.peer;

import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.wire.Connection;

/** The primary's end of one session with one follower. */
public final class FollowerSession {

    /** Far enough below the connection's own bound that the largest message still fits. */
    private static final int FULL_QUEUE_BYTES = 16 << 20;

    private final OsdInfo follower;
    private final Connection connection;
    private final PgId pg;
    private final int interval;
    private final long sessionId;
    private boolean abandoned;
    private FollowerMessage.Room room = new FollowerMessage.Room(Fullness.ROOMY, Long.MAX_VALUE);

    FollowerSession(OsdInfo follower, Connection connection, PgId pg, int interval, long sessionId) {
        this.follower = follower;
        this.connection = connection;
        this.pg = pg;
        this.interval = interval;
        this.sessionId = sessionId;
    }

    public OsdInfo follower() {
        return follower;
    }

    /** Returns the bytes sent. */
    public int send(PrimaryMessage message) {
        return abandoned ? 0 : connection.send(new ToFollower(pg, interval, sessionId, message));
    }

    public boolean carries(ToPrimary message) {
        return !abandoned && message.sessionId() == sessionId;
    }

    public boolean isOpen() {
        return !abandoned && connection.isOpen();
    }

    public boolean isFull() {
        return connection.queuedBytes() >= FULL_QUEUE_BYTES;
    }

    public FollowerMessage.Room room() {
        return room;
    }

    public void onRoom(FollowerMessage.Room news) {
        room = news;
    }

    /** Ends the session. The connection stays, since other PGs share it. */
    public void abandon() {
        send(new PrimaryMessage.Dismiss());
        abandoned = true;
    }
}
