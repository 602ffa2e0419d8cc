package io.nacre.protocol.object;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Message;

/** A client's request to the primary that its map names for the given interval. */
public sealed interface Request extends Message {
    RequestId id();

    PgId pg();

    int interval();

    /**
     * Applies at most once, however often it is sent (rule 7).
     *
     * @param after a {@link Reply#committed} of this PG that the client saw before it first sent this id, or 0. The
     *     primary answers {@link Outcome.Forgotten} unless it still holds the id of every write since then.
     */
    record Write(RequestId id, PgId pg, int interval, long after, String name, WriteOp op) implements Request {}

    /** Changes nothing, so it may be sent again freely. */
    record Read(RequestId id, PgId pg, int interval, ReadOp op) implements Request {}
}
