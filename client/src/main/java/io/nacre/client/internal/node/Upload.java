package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.merkle.Crc;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Payload;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One attempt at a write from a source: a single request if it fits in a fragment, otherwise begin, stages and commit. */
final class Upload {
    private final PrimaryClient primaries;
    private final WriteSpec spec;
    private final Source source;
    private final int attempt;
    private final Callback<WriteResult> done;
    private final Callback<WriteResult> ending = Callback.of(this::onResult, this::fail);

    private @Nullable Version upload;
    private long position;
    private int crc;
    private int staging;
    private boolean reading;
    private boolean exhausted;
    private boolean over;

    private Upload(PrimaryClient primaries, WriteSpec spec, Source source, int attempt, Callback<WriteResult> done) {
        this.primaries = primaries;
        this.spec = spec;
        this.source = source;
        this.attempt = attempt;
        this.done = done;
    }

    static void run(PrimaryClient primaries, WriteSpec spec, Source source, long sinceNs, Callback<WriteResult> done) {
        new Upload(primaries, spec, source, 1, done).start(primaries.nowNs() - sinceNs);
    }

    private void start(long waitedNs) {
        if (source.length() > Limits.MAX_OBJECT_BYTES - Math.max(0, spec.offset())) {
            fail(PrimaryClient.refusal(Status.TOO_LARGE, spec.key()));
            return;
        }
        source.read(0, primaries.fragmentBytes(), ending.after(first -> {
            long sinceNs = primaries.nowNs() - waitedNs; // A slow source is not the cluster's delay.
            if (first.length < primaries.fragmentBytes() || first.length == source.length()) {
                position = first.length;
                crc = Checksums.of(first);
                var put = new WriteOp.Put(spec.offset(), Payload.of(first), crc, spec.metadata(), spec.ifVersion());
                primaries.write(spec.key(), put, sinceNs, ending);
                return;
            }
            var begin = new WriteOp.Begin(spec.offset(), source.length(), spec.ifVersion());
            primaries.write(spec.key(), begin, sinceNs, step(result -> {
                upload = result.version();
                primaries.countTransfer(1);
                stage(first);
            }));
        }));
    }

    private void stage(byte[] fragment) {
        reading = false;
        if (over) {
            return;
        }
        exhausted = fragment.length < primaries.fragmentBytes();
        if (fragment.length > 0) {
            int fragmentCrc = Checksums.of(fragment);
            var op = new WriteOp.Stage(Objects.requireNonNull(upload), position, Payload.of(fragment), fragmentCrc);
            crc = Crc.CRC32C.concat(crc, fragmentCrc, fragment.length);
            position += fragment.length;
            staging++;
            primaries.write(spec.key(), op, primaries.nowNs(), step(result -> {
                staging--;
                advance();
            }));
        }
        advance();
    }

    private void advance() {
        if (exhausted && staging == 0) {
            var commit = new WriteOp.Commit(Objects.requireNonNull(upload), position, crc, spec.metadata());
            primaries.write(spec.key(), commit, primaries.nowNs(), ending);
        } else if (!exhausted && !reading && staging < primaries.window()) {
            reading = true;
            source.read(position, primaries.fragmentBytes(), Callback.of(this::stage, failure -> {
                reading = false;
                fail(failure);
            }));
        }
    }

    private Callback<WriteResult> step(Consumer<WriteResult> next) {
        return ending.after(result -> {
            if (result.status() != Status.OK) {
                onResult(result);
            } else if (!over) {
                next.accept(result);
            }
        });
    }

    private void onResult(WriteResult result) {
        Status status = result.status();
        boolean overtaken = status == Status.CONFLICT && spec.ifVersion() == null;
        if (status == Status.OK) {
            end(false);
            if (spec.offset() == WriteOp.REPLACE && (result.crc() != crc || result.size() != position)) {
                done.fail(PrimaryClient.mismatch(spec.key()));
            } else {
                done.succeed(result);
            }
        } else if ((overtaken || status == Status.UPLOAD_LOST)
                && source.rewindable()
                && attempt < ClientTuning.MAX_ATTEMPTS) {
            if (end(true)) {
                new Upload(primaries, spec, source, attempt + 1, done).start(0);
            }
        } else if (overtaken) {
            fail(new NacreException.Conflict(
                    spec.key() + " changed during the upload; nothing was written, so try again"));
        } else {
            fail(PrimaryClient.refusal(status, spec.key()));
        }
    }

    private void fail(NacreException failure) {
        if (end(true)) {
            done.fail(failure);
        }
    }

    /** Returns false if this attempt had ended already. */
    private boolean end(boolean abort) {
        if (over) {
            return false;
        }
        over = true;
        if (upload != null) {
            primaries.countTransfer(-1);
            if (abort) {
                // A courtesy: the primary sweeps idle uploads anyway.
                primaries.write(
                        spec.key(),
                        new WriteOp.Abort(upload),
                        primaries.nowNs(),
                        Callback.of(result -> {}, failure -> {}));
            }
        }
        return true;
    }
}
