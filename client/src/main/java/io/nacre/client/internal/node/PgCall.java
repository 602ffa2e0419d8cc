package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.WriteOp;
import org.jspecify.annotations.Nullable;

/** One request through all its sends. */
final class PgCall {
    private static final long FIRST_BACKOFF_NS = 5_000_000;
    private static final long MAX_BACKOFF_NS = 100_000_000;
    private static final int HEADER_BYTES = 128;

    /** A {@link WriteOp} on a named object, or a {@link ReadOp}. */
    sealed interface Body {}

    record Write(String name, WriteOp op) implements Body {}

    record Read(ReadOp op) implements Body {}

    /** The final word on a call, and the PG that gave it. */
    record Answer(PgId pg, Outcome outcome) {}

    final String pool;
    final long hash;
    final Body body;
    final Callback<Answer> done;
    /** What the request and its reply carry, roughly. */
    final int bytes;

    long sinceNs;
    /** Zero while the call has no id. */
    long sequence;

    long after;
    /** Sends of this id that are not known to have had no effect. */
    int doubtfulSends;
    /** Where the current send went, or null between sends. */
    OsdLinks.@Nullable Link link;

    @Nullable
    PgCallQueue queue;

    long dueNs;
    /** Whether it waits for its queue's probe. */
    boolean behindProbe;

    private int setbacks;

    PgCall(String pool, long hash, Body body, long sinceNs, Callback<Answer> done) {
        this.pool = pool;
        this.hash = hash;
        this.body = body;
        this.sinceNs = sinceNs;
        this.done = done;
        bytes = HEADER_BYTES + payload(body);
    }

    /** Whether some send may have changed the object. The steps of an upload before its commit cannot. */
    boolean mayHaveApplied() {
        return doubtfulSends > 0
                && body instanceof Write write
                && !(write.op instanceof WriteOp.Begin
                        || write.op instanceof WriteOp.Stage
                        || write.op instanceof WriteOp.Abort);
    }

    /** Whether a primary answers it even while its PG does not serve. */
    boolean isDescribe() {
        return body instanceof Read read && read.op instanceof ReadOp.Describe;
    }

    boolean isFirstTry() {
        return setbacks == 0;
    }

    void backOff(long nowNs) {
        dueNs = nowNs + Math.min(MAX_BACKOFF_NS, FIRST_BACKOFF_NS << Math.min(setbacks++, 5));
    }

    void hurry(long nowNs) {
        setbacks = 0;
        dueNs = nowNs;
    }

    /** Stops waiting for the current send. */
    void detach() {
        if (link != null) {
            link.bytesInFlight -= bytes;
            link = null;
        }
    }

    NacreException unknown(String why) {
        String name = body instanceof Write write ? write.name : "";
        return new NacreException.OutcomeUnknown(
                "the write to '%s' in pool '%s' may or may not have applied: %s; read the object before repeating it"
                        .formatted(name, pool, why));
    }

    private static int payload(Body body) {
        if (body instanceof Write write) {
            if (write.op instanceof WriteOp.Put put) {
                return put.data().length() + put.metadata().length;
            }
            return write.op instanceof WriteOp.Stage stage ? stage.data().length() : 0;
        }
        return ((Read) body).op instanceof ReadOp.Get get ? Math.min(get.length(), Limits.MAX_PAYLOAD_BYTES) : 0;
    }
}
