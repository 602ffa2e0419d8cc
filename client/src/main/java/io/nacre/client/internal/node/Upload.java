package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.merkle.Crc;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.UploadGrid;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Payload;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One attempt at a write from a source: a single request if it fits in one, otherwise begin, stages and commit. */
final class Upload {
    private final PrimaryClient primaries;
    private final WriteSpec spec;
    private final Source source;
    private final int attempt;
    private final Callback<WriteResult> done;
    private final Callback<WriteResult> ending = Callback.of(this::onResult, this::fail);

    private @Nullable Version upload;
    private @Nullable UploadCutter cutter;
    private long position;
    private int crc;
    private long stagingBytes;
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
        boolean single = source.length() > 0 && source.length() <= primaries.putBytes();
        int wanted = single ? primaries.putBytes() : primaries.fragmentBytes();
        source.read(0, wanted, ending.after(first -> {
            long sinceNs = primaries.nowNs() - waitedNs; // A slow source is not the cluster's delay.
            position = first.length();
            crc = first.crc32c();
            if (first.length() < wanted || first.length() == source.length()) {
                var put = new WriteOp.Put(spec.offset(), first, crc, spec.metadata(), spec.ifVersion());
                primaries.write(spec.key(), put, sinceNs, ending);
                return;
            }
            var begin = new WriteOp.Begin(spec.offset(), source.length(), spec.ifVersion());
            primaries.write(spec.key(), begin, sinceNs, step(result -> {
                upload = result.version();
                cutter = new UploadCutter(UploadGrid.of(result), primaries.fragmentBytes());
                primaries.countTransfer(1);
                stage(first);
            }));
        }));
    }

    private void onRead(Payload fragment, int wanted) {
        reading = false;
        if (!over) {
            exhausted = fragment.length() < wanted;
            position += fragment.length();
            crc = Crc.CRC32C.concat(crc, fragment.crc32c(), fragment.length());
            stage(fragment);
        }
    }

    private void stage(Payload fragment) {
        UploadCutter cut = Objects.requireNonNull(cutter);
        Payload chunks = cut.add(fragment);
        if (chunks.length() > 0) {
            long start = position - cut.tail().length() - chunks.length();
            var op = new WriteOp.Stage(Objects.requireNonNull(upload), start, chunks, chunks.crc32c());
            stagingBytes += chunks.length();
            primaries.write(spec.key(), op, primaries.nowNs(), step(result -> {
                stagingBytes -= chunks.length();
                advance(cut);
            }));
        }
        advance(cut);
    }

    private void advance(UploadCutter cut) {
        if (exhausted && stagingBytes == 0) {
            var commit = new WriteOp.Commit(
                    Objects.requireNonNull(upload), position, crc, spec.metadata(), cut.head(), cut.tail());
            primaries.write(spec.key(), commit, primaries.nowNs(), ending);
        } else if (!exhausted && !reading && stagingBytes < (long) primaries.window() * primaries.fragmentBytes()) {
            reading = true;
            int wanted = cut.nextReadBytes();
            source.read(position, wanted, Callback.of(fragment -> onRead(fragment, wanted), failure -> {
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
