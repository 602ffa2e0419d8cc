package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.merkle.Crc;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Held versions of several objects as one source, checked against their composed checksums before it ends. */
final class Concatenation implements Source {
    private static final long RENEWAL_NANOS = ReadOp.Hold.IDLE_NANOS / 6;

    private record Part(ObjectKey key, long read, long start, Version version, long size, int crcUpToEnd) {
        ReadOp.Get get(long offset, int bytes) {
            return new ReadOp.Get(key.name(), offset, bytes, version, new ReadOp.Hold(read, true));
        }
    }

    /** One pass over the bytes. A restarted upload begins another, while answers to the last may still arrive. */
    private static final class Reading {
        int crc;
    }

    private final PrimaryClient primaries;
    private final List<Part> parts = new ArrayList<>();
    private long length;
    private int expectedCrc;
    private Reading reading = new Reading();
    private boolean changed;
    private long renewedNs;

    private Concatenation(PrimaryClient primaries) {
        this.primaries = primaries;
        this.renewedNs = primaries.nowNs();
    }

    static void run(
            PrimaryClient primaries,
            WriteSpec target,
            List<ObjectKey> keys,
            UnaryOperator<Source> watch,
            int attempt,
            long sinceNs,
            Callback<WriteResult> done) {
        var source = new Concatenation(primaries);
        Callback<WriteResult> retrying = Callback.of(
                result -> {
                    source.release();
                    done.succeed(result);
                },
                failure -> {
                    source.release();
                    if (source.changed && attempt < ClientTuning.MAX_ATTEMPTS) {
                        run(primaries, target, keys, watch, attempt + 1, primaries.nowNs(), done);
                    } else {
                        done.fail(failure);
                    }
                });
        source.pin(
                keys,
                sinceNs,
                retrying.after(
                        pinned -> Upload.run(primaries, target, watch.apply(pinned), primaries.nowNs(), retrying)));
    }

    private void pin(List<ObjectKey> keys, long sinceNs, Callback<Source> done) {
        if (parts.size() == keys.size()) {
            done.succeed(this);
            return;
        }
        ObjectKey key = keys.get(parts.size());
        long read = primaries.nextRead();
        var begin = new ReadOp.Get(key.name(), 0, 0, null, new ReadOp.Hold(read, false));
        primaries.find(key, begin, sinceNs, done.after(found -> {
            expectedCrc = Crc.CRC32C.concat(expectedCrc, found.crc(), found.size());
            parts.add(new Part(key, read, length, found.version(), found.size(), expectedCrc));
            length += found.size();
            pin(keys, primaries.nowNs(), done);
        }));
    }

    /** Keeps the holds on the parts that are not being read, since an upload that starts again needs them all. */
    private void renew() {
        if (primaries.nowNs() - renewedNs >= RENEWAL_NANOS) {
            renewedNs = primaries.nowNs();
            // A hold that has ended shows when its part is read.
            heldParts()
                    .forEach(part -> primaries.find(
                            part.key, part.get(0, 0), renewedNs, Callback.of(found -> {}, failure -> {})));
        }
    }

    private void release() {
        heldParts().forEach(part -> primaries.release(part.key, part.read, part.version));
    }

    private List<Part> heldParts() {
        return parts.stream().filter(part -> part.size > 0).toList();
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public boolean rewindable() {
        return true;
    }

    @Override
    public void read(long position, int maxBytes, Callback<Payload> done) {
        if (position == 0) {
            reading = new Reading();
        }
        renew();
        fill(reading, position, new byte[(int) Math.min(maxBytes, length - position)], 0, done);
    }

    private void fill(Reading pass, long position, byte[] fragment, int filled, Callback<Payload> done) {
        if (filled == fragment.length) {
            done.succeed(Payload.of(fragment));
            return;
        }
        Part part = parts.stream()
                .filter(each -> position < each.start + each.size)
                .findFirst()
                .orElseThrow();
        long offset = position - part.start;
        int bytes = (int) Math.min(fragment.length - filled, part.size - offset);
        primaries.find(
                part.key,
                part.get(offset, bytes),
                primaries.nowNs(),
                Callback.of(
                        found -> {
                            pass.crc = Crc.CRC32C.concat(pass.crc, found.partCrc(), bytes);
                            if (offset + bytes == part.size && pass.crc != part.crcUpToEnd) {
                                done.fail(PrimaryClient.mismatch(part.key));
                            } else {
                                found.data().copyTo(fragment, filled);
                                fill(pass, position + bytes, fragment, filled + bytes, done);
                            }
                        },
                        failure -> {
                            changed = PrimaryClient.isChange(failure);
                            done.fail(
                                    changed
                                            ? new NacreException.Conflict(
                                                    part.key + " keeps changing while it is read; try again")
                                            : failure);
                        }));
    }
}
