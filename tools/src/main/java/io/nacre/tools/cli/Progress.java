package io.nacre.tools.cli;

import java.io.PrintStream;
import java.time.Duration;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A bar that appears only on a terminal, and only once the work has proved long. Any thread may step it. */
public final class Progress implements AutoCloseable {
    static final String CLEAR_LINE = "\r\033[K";
    private static final long QUIET_NANOS = 400_000_000;
    private static final int WIDTH = 79;

    private final @Nullable PrintStream terminal;
    private final String task;
    private final long total;
    private final boolean bytes;
    private final long startedNanos = System.nanoTime();
    private @Nullable ProgressBar bar;
    private long done;
    private volatile boolean closed;

    Progress(@Nullable PrintStream terminal, String task, long total, boolean bytes) {
        this.terminal = terminal;
        this.task = task;
        this.total = total;
        this.bytes = bytes;
    }

    /** For work that nobody watches. */
    public static Progress none() {
        return new Progress(null, "", 0, false);
    }

    public synchronized void step(long amount) {
        done += amount;
        if (bar != null) {
            bar.stepTo(done);
        } else if (terminal != null && !closed && System.nanoTime() - startedNanos > QUIET_NANOS) {
            bar = show(terminal);
        }
    }

    private ProgressBar show(PrintStream stream) {
        ProgressBarBuilder builder = new ProgressBarBuilder()
                .setTaskName(Text.printable(task))
                .setInitialMax(total)
                .startsFrom(done, Duration.ofNanos(System.nanoTime() - startedNanos))
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .setConsumer(new DelegatingProgressBarConsumer(line -> draw(stream, line), WIDTH));
        return (bytes ? builder.setUnit(" MiB", 1 << 20) : builder).build();
    }

    private void draw(PrintStream stream, String line) {
        if (!closed) {
            stream.print(CLEAR_LINE + line);
            stream.flush();
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (bar != null && terminal != null) {
            bar.close();
            terminal.print(CLEAR_LINE);
            terminal.flush();
        }
    }
}
