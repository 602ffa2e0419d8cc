package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.WriteOp;
import org.jspecify.annotations.Nullable;

/** One request through all its sends. */
final class PgCall {
    private static final long FIRST_BACKOFF_NS = 5_000_000;
    private static final long MAX_BACKOFF_NS = 100_000_000;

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
    /** A write's {@link Admission#weight}. */
    final int bytes;

    long sinceNs;
    /** Zero while the call has no id. */
    long sequence;

    long after;
    /** Sends of this id that are not known to have had no effect. */
    int doubtfulSends;
    /** Where the current send went or waits for its turn, or null between sends. */
    OsdLinks.@Nullable Link link;

    /** Whether the current send counts against its link's window. */
    boolean inWindow;
    /** When the current send began, or last heard that its queue moves. */
    long queuedNs;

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
        bytes = body instanceof Write write ? Admission.weight(write.name, write.op) : 0;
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

    boolean isStage() {
        return body instanceof Write write && write.op instanceof WriteOp.Stage;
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
            link.turns.release(this);
            link = null;
        }
    }

    NacreException unknown(String why) {
        String name = body instanceof Write write ? write.name : "";
        return new NacreException.OutcomeUnknown(
                "the write to '%s' in pool '%s' may or may not have applied: %s; read the object before repeating it"
                        .formatted(name, pool, why));
    }
}
