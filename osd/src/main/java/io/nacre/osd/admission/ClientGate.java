package io.nacre.osd.admission;

import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Request;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What every message of a client passes on its way to a PG. */
public final class ClientGate {
    private static final Logger LOG = LoggerFactory.getLogger(ClientGate.class);

    private final WriteAdmission writes;
    private final ReadAdmission reads;

    /** Writes and replies each have a pool of {@code poolBytes}. */
    public ClientGate(Clock clock, RequestServer server, long poolBytes) {
        writes = new WriteAdmission(clock, server, poolBytes);
        reads = new ReadAdmission(clock, server, poolBytes);
    }

    public void onRequest(Connection client, Request request, int encodedBytes) {
        if (request instanceof Request.Write write) {
            writes.onWrite(client, write);
        } else if (request instanceof Request.Read read) {
            reads.onRead(client, read, encodedBytes);
        }
    }

    public void onAdmission(Connection client, Admission message) {
        if (!writes.onMessage(client, message)) {
            close(client, "it sent " + message.getClass().getSimpleName() + " out of turn; check its release");
        }
    }

    public void onClosed(Connection client) {
        writes.onClosed(client);
        reads.onClosed(client);
    }

    /** Call it before the PGs work, which then send the replies. */
    public void admitReads(long now) {
        reads.advance(now, client -> close(client, "it takes no replies, and other clients wait for their memory"));
    }

    /** Gives out the room of the writes that this cycle answered. More than 0 asks for another cycle at once. */
    public int endCycle(long now) {
        writes.advance(now);
        return reads.mayHaveRoomSoon() ? 1 : 0;
    }

    public void close(Connection client, String why) {
        LOG.info("closing {}: {}", client, why);
        client.close();
        onClosed(client);
    }
}
