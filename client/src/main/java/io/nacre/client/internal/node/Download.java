package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.merkle.Crc;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.wire.Payload;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at reading a range into a sink. The first fragment fixes the version, which the primary then holds.
 * The rest are pipelined.
 */
final class Download {
    private static final class Fragment {
        Outcome.@Nullable Found found;
    }

    private final PrimaryClient primaries;
    private final ReadSpec spec;
    private final Sink sink;
    private final int attempt;
    private final long read;
    private final Outcome.Found head;
    private final Callback<Outcome.Found> done;
    private final long total;
    private final ArrayDeque<Fragment> fragments = new ArrayDeque<>();

    private long requested;
    private long written;
    private int crc;
    private boolean writing;
    private boolean over;
    private @Nullable NacreException setback;

    private Download(
            PrimaryClient primaries,
            ReadSpec spec,
            Sink sink,
            int attempt,
            long read,
            Outcome.Found head,
            Callback<Outcome.Found> done) {
        this.primaries = primaries;
        this.spec = spec;
        this.sink = sink;
        this.attempt = attempt;
        this.read = read;
        this.head = head;
        this.done = done;
        total = Math.max(0, Math.min(spec.length(), head.size() - spec.offset()));
        requested = head.data().length();
        fragments.add(new Fragment());
        fragments.element().found = head;
    }

    /** Answers with the first fragment, which describes the version that was read. */
    static void run(PrimaryClient primaries, ReadSpec spec, Sink sink, long sinceNs, Callback<Outcome.Found> done) {
        start(primaries, spec, sink, 1, sinceNs, done);
    }

    private static void start(
            PrimaryClient primaries,
            ReadSpec spec,
            Sink sink,
            int attempt,
            long sinceNs,
            Callback<Outcome.Found> done) {
        int bytes = (int) Math.min(primaries.fragmentBytes(), spec.length());
        long read = primaries.nextRead();
        var get = new ReadOp.Get(
                spec.key().name(),
                spec.offset(),
                bytes,
                spec.ifVersion(),
                bytes < spec.length() ? new ReadOp.Hold(read, false) : null);
        primaries.find(spec.key(), get, sinceNs, done.after(head -> {
            primaries.countTransfer(1);
            new Download(primaries, spec, sink, attempt, read, head, done).advance();
        }));
    }

    private void advance() {
        if (over || (setback != null && writing)) {
            return;
        }
        if (setback != null) {
            retreat(setback);
            return;
        }
        while (requested < total && fragments.size() < primaries.window()) {
            request();
        }
        if (writing) {
            return;
        }
        if (fragments.isEmpty()) {
            end();
            done.succeed(head);
        } else if (fragments.element().found != null) {
            write(fragments.element().found);
        }
    }

    private void request() {
        int length = (int) Math.min(primaries.fragmentBytes(), total - requested);
        var get = new ReadOp.Get(
                spec.key().name(), spec.offset() + requested, length, head.version(), new ReadOp.Hold(read, true));
        var fragment = new Fragment();
        fragments.add(fragment);
        requested += length;
        primaries.find(
                spec.key(),
                get,
                primaries.nowNs(),
                Callback.of(
                        found -> {
                            fragment.found = found;
                            advance();
                        },
                        this::onFailure));
    }

    private void write(Outcome.Found found) {
        Payload data = found.data();
        crc = Crc.CRC32C.concat(crc, found.partCrc(), data.length());
        // Checked before the last fragment leaves, so that a stream never holds all of a bad object.
        if (written + data.length() == head.size() && crc != head.crc()) {
            onFailure(PrimaryClient.mismatch(spec.key()));
            return;
        }
        writing = true;
        sink.write(
                written,
                data,
                total,
                Callback.of(
                        length -> {
                            writing = false;
                            written += length;
                            fragments.remove();
                            advance();
                        },
                        failure -> {
                            writing = false;
                            setback = failure;
                            advance();
                        }));
    }

    private void onFailure(NacreException failure) {
        if (setback == null) {
            setback = failure;
        }
        advance();
    }

    private void retreat(NacreException failure) {
        end();
        if (!PrimaryClient.isChange(failure) || spec.ifVersion() != null) {
            done.fail(failure);
        } else if (sink.rewindable() && attempt < ClientTuning.MAX_ATTEMPTS) {
            start(primaries, spec, sink, attempt + 1, primaries.nowNs(), done);
        } else {
            done.fail(
                    new NacreException.Conflict(
                            spec.key()
                                    + " changed while it was being read, and its old version was lost to a failover or a long pause; read it again"));
        }
    }

    private void end() {
        over = true;
        primaries.countTransfer(-1);
        if (head.data().length() < total) {
            primaries.release(spec.key(), read, head.version());
        }
    }
}
