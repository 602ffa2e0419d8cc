package io.nacre.osd.admission;

import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.wire.Connection;

/**
 * The reply that a client's request is owed, and the memory that it ties up meanwhile. It does not refer to the request,
 * whose data must not stay in memory for as long as a reply may be held.
 */
public final class OpenRequest {
    /** What a client's requests are charged to. */
    interface Meter {
        /** Negative when memory is given back. */
        void charge(long bytes);

        default void onReplyQueued(int bytes) {}
    }

    private final Connection client;
    private final long sequence;
    private final Meter meter;
    private long bytes;

    OpenRequest(Connection client, Request request, Meter meter) {
        this.client = client;
        this.sequence = request.id().sequence();
        this.meter = meter;
    }

    public Connection client() {
        return client;
    }

    /** Says how much memory the request ties up from now on. */
    public void weigh(long weight) {
        meter.charge(weight - bytes);
        bytes = weight;
    }

    /** Tells the client that the queue has moved, so that the wait does not count against its time-out. */
    public void keepWaiting() {
        client.send(new Admission.Queued(sequence));
    }

    public void reply(long committed, Outcome outcome) {
        weigh(0);
        meter.onReplyQueued(client.send(new Reply(sequence, committed, outcome)));
    }

    /** Says that the request had no effect, and is to be sent again. */
    public void turnAway(String reason) {
        reply(0, new Outcome.Retry(false, reason));
    }
}
