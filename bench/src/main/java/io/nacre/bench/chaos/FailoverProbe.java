package io.nacre.bench.chaos;

import io.nacre.client.NacreClient;
import io.nacre.simulation.history.Action;
import io.nacre.simulation.history.Result;
import io.nacre.tools.cli.Deadline;
import java.nio.ByteBuffer;
import java.time.Duration;

/** A serial writer that times the gaps between its acknowledgements, and a reader that keeps a lease outstanding. */
final class FailoverProbe implements AutoCloseable {
    private static final int READ_PAUSE_MILLIS = 5;
    private static final int WRITE_PAUSE_MILLIS = 1;

    private final RecordingClient recorder;
    private final RecordingClient.Name name;
    private final LoopThreads loops = new LoopThreads();
    private long values;
    private long acknowledgedNanos = System.nanoTime();
    private long acknowledgedStartNanos = acknowledgedNanos;
    private long longestGapNanos;

    FailoverProbe(NacreClient writer, NacreClient reader, RecordingClient recorder, RecordingClient.Name name) {
        this.recorder = recorder;
        this.name = name;
        loops.repeat(() -> write(writer));
        loops.repeat(() -> {
            recorder.run("reader", reader, name, Action.Read.WHOLE);
            BackgroundThreads.sleep(READ_PAUSE_MILLIS);
        });
    }

    private void write(NacreClient writer) {
        long startNanos = System.nanoTime();
        byte[] value = ByteBuffer.allocate(Long.BYTES).putLong(++values).array();
        if (recorder.run("writer", writer, name, new Action.Put(value, "", null)) instanceof Result.Applied) {
            acknowledged(startNanos);
        }
        BackgroundThreads.sleep(WRITE_PAUSE_MILLIS);
    }

    private synchronized void acknowledged(long startNanos) {
        long nowNanos = System.nanoTime();
        longestGapNanos = Math.max(longestGapNanos, nowNanos - acknowledgedNanos);
        acknowledgedNanos = nowNanos;
        acknowledgedStartNanos = startNanos;
    }

    /** Returns once a write that starts after this call has been acknowledged. */
    void awaitWrite(Duration patience) {
        long nowNanos = System.nanoTime();
        Deadline deadline = new Deadline(patience);
        if (!deadline.await(() -> wroteSince(nowNanos))) {
            throw deadline.missed("no write was acknowledged", "see the logs");
        }
    }

    private synchronized boolean wroteSince(long nanos) {
        loops.check();
        return acknowledgedStartNanos - nanos > 0;
    }

    /** In seconds, since the last call. */
    synchronized double takeLongestStall() {
        double seconds = longestGapNanos / 1e9;
        longestGapNanos = 0;
        return seconds;
    }

    void finish() {
        loops.finish();
    }

    @Override
    public void close() {
        loops.close();
    }
}
