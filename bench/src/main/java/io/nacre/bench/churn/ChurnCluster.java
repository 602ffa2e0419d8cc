package io.nacre.bench.churn;

import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import java.time.Duration;
import java.util.function.Consumer;

/** A cluster with one pool, real or simulated. One thread drives it, and every callback runs on that thread. */
interface ChurnCluster extends AutoCloseable {
    /** How a request ended. */
    enum End {
        DONE,
        MISSING,
        NO_EFFECT,
        UNKNOWN
    }

    /** {@code data} is what a read returned. */
    @SuppressWarnings("ArrayRecordComponent")
    record Reply(End end, byte[] data, long nanos) {}

    long nowNanos();

    /** Lets time pass, and delivers replies. */
    void pass(Duration duration);

    void put(String name, byte[] data, Consumer<Reply> done);

    void get(String name, Consumer<Reply> done);

    /** Starts the OSD with the next id. Like {@link #stop} and {@link #kill}, it does not wait. */
    void join();

    void stop(int osd);

    void kill(int osd);

    Answer command(Command command);

    @Override
    void close();
}
