package io.nacre.protocol.object;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Message;

/**
 * How a client and an OSD keep an overload waiting before its bytes are sent. A client may have a window of writes
 * unanswered. For any other write it asks for a turn first.
 */
public sealed interface Admission extends Message {
    /** The window of a new connection. */
    int FIRST_WINDOW_BYTES = 32 << 10;

    /** How many asks of one connection may be unanswered or unspent. */
    int MAX_ASKS = 256;

    /** What a request weighs apart from its name and data. */
    int HEADER_BYTES = 512;

    /** The client has a write of this {@link #weight}. The OSD answers a connection's asks in order. */
    record Ask(PgId pg, int interval, int bytes) implements Admission {}

    /**
     * The oldest ask's write may be sent.
     *
     * @param committed as in a {@link Reply}, since the client's own may have grown too old while it waited (rule 7)
     */
    record Turn(long committed) implements Admission {}

    /** The oldest ask's write would only be told to retry, for this reason. */
    record Declined(String reason) implements Admission {}

    /** The client has sent the write of its oldest turn, or no longer needs to. */
    record Spent() implements Admission {}

    /** Replaces the connection's window. */
    record Window(int bytes) implements Admission {}

    /** The request with this sequence number waits in a queue that has moved. */
    record Queued(long sequence) implements Admission {}

    /** The connection's asks wait in a queue that has moved. */
    record AsksQueued() implements Admission {}

    /** What a write counts for in a window or a turn. */
    static int weight(String name, WriteOp op) {
        int bytes = HEADER_BYTES + name.length();
        if (op instanceof WriteOp.Put put) {
            return bytes + put.data().length() + put.metadata().length;
        } else if (op instanceof WriteOp.Stage stage) {
            return bytes + stage.data().length();
        } else if (op instanceof WriteOp.Commit commit) {
            return bytes + commit.head().length() + commit.tail().length() + commit.metadata().length;
        }
        return op instanceof WriteOp.SetMetadata set ? bytes + set.metadata().length : bytes;
    }
}
