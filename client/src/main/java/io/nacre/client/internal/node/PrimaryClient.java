package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Clock;

/** Typed requests to PGs, and what the transfers share. */
final class PrimaryClient {
    private static final int MAX_WINDOW = 6;
    private static final int SHARED_FRAGMENTS = 32;

    private final Clock clock;
    private final CallDispatcher dispatcher;
    private final ClientTuning tuning;
    private int transfers;
    private long longReads;

    PrimaryClient(Clock clock, CallDispatcher dispatcher, ClientTuning tuning) {
        this.clock = clock;
        this.dispatcher = dispatcher;
        this.tuning = tuning;
    }

    long nowNs() {
        return clock.nanoTime();
    }

    int fragmentBytes() {
        return tuning.fragmentBytes();
    }

    int putBytes() {
        return tuning.putBytes();
    }

    /** How many fragments one transfer may hold. Each gets one at least, so that none waits for another's stream. */
    int window() {
        return Math.max(1, Math.min(MAX_WINDOW, SHARED_FRAGMENTS / Math.max(1, transfers)));
    }

    /** Counts a large transfer in with 1, or out with -1. */
    void countTransfer(int change) {
        transfers += change;
    }

    boolean hasTransfers() {
        return transfers > 0;
    }

    /** Numbers a read that may take several requests. */
    long nextRead() {
        return ++longReads;
    }

    /** Lets the primary free the version that it held for a read. It does so anyway once the read has been idle. */
    void release(ObjectKey key, long read, Version version) {
        read(
                key.pool(),
                key.hash(),
                new ReadOp.Release(read, version),
                nowNs(),
                Callback.of(answer -> {}, failure -> {}));
    }

    /** A refusal is a result too. */
    void write(ObjectKey key, WriteOp op, long sinceNs, Callback<WriteResult> done) {
        dispatcher.submit(new PgCall(
                key.pool(), key.hash(), new PgCall.Write(key.name(), op), sinceNs, done.after(answer -> {
                    if (answer.outcome() instanceof Outcome.Written written) {
                        done.succeed(written.result());
                    } else if (answer.outcome() instanceof Outcome.Failed failed && failed.status() != Status.OK) {
                        done.succeed(new WriteResult(failed.status(), Version.ZERO, 0, 0));
                    } else {
                        done.fail(unexpected(answer.outcome()));
                    }
                })));
    }

    /** Gives only data that matches its checksum. */
    void find(ObjectKey key, ReadOp op, long sinceNs, Callback<Outcome.Found> done) {
        read(key.pool(), key.hash(), op, sinceNs, done.after(answer -> {
            if (answer.outcome() instanceof Outcome.Failed failed) {
                done.fail(refusal(failed.status(), key));
            } else if (!(answer.outcome() instanceof Outcome.Found found)) {
                done.fail(unexpected(answer.outcome()));
            } else if (op instanceof ReadOp.Get get && !isIntact(get, found)) {
                done.fail(mismatch(key));
            } else {
                done.succeed(found);
            }
        }));
    }

    void read(String pool, long hash, ReadOp op, long sinceNs, Callback<PgCall.Answer> done) {
        dispatcher.submit(new PgCall(pool, hash, new PgCall.Read(op), sinceNs, done));
    }

    /** Whether a read of a pinned version failed because the object has moved on. */
    static boolean isChange(NacreException failure) {
        return failure instanceof NacreException.Conflict || failure instanceof NacreException.NoSuchObject;
    }

    static NacreException refusal(Status status, ObjectKey key) {
        return switch (status) {
            case NOT_FOUND -> new NacreException.NoSuchObject("no object " + key);
            case CONFLICT -> new NacreException.Conflict(key + " is not at the expected version; read it again");
            case TOO_LARGE ->
                new NacreException.InvalidInput(
                        key
                                + " would pass the limit of 64 GiB, or of 2^20 chunks; split it, or raise the pool's chunk-size");
            case BAD_CHECKSUM ->
                new NacreException.Damaged("the data for " + key
                        + " was damaged or changed on its way; nothing was written, so try again");
            case UPLOAD_LOST ->
                new NacreException.Unavailable("the upload of " + key
                        + " was cut off by a failover or a long pause; nothing changed, so try again");
            case DAMAGED ->
                new NacreException.Damaged(
                        key + " is damaged: no replica matches its checksum; put it again from another source");
            case INVALID ->
                new NacreException.InvalidInput("an offset or length is out of range for " + key + "; check its size");
            case FULL ->
                new NacreException.Full("an OSD that holds " + key
                        + " is full, so nothing was written; remove objects or add space, and see 'osdctl status'");
            case UNAUTHORISED, OK -> unexpected(status);
        };
    }

    static NacreException mismatch(ObjectKey key) {
        return new NacreException.Damaged("the bytes of " + key + " do not match their checksum; run a deep scrub");
    }

    static NacreException unexpected(Object answer) {
        return new NacreException("an OSD gave an unexpected answer, " + answer + "; check that all run one release");
    }

    private static boolean isIntact(ReadOp.Get get, Outcome.Found found) {
        long expected = Math.max(0, Math.min(get.length(), found.size() - get.offset()));
        return found.data().length() == expected && found.data().crc32c() == found.partCrc();
    }
}
