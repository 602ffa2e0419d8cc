package io.nacre.tools.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;

/**
 * Results go to stdout, as JSON or for people; progress and errors go to stderr. Every line for people has its control
 * characters escaped here, so callers may put users' text in it.
 */
public final class Output {
    private final PrintStream out;
    private final PrintStream err;
    private final boolean json;
    private final boolean terminal;

    /** {@code terminal} says whether stderr is one. */
    public Output(PrintStream out, PrintStream err, boolean json, boolean terminal) {
        this.out = out;
        this.err = err;
        this.json = json;
        this.terminal = terminal;
    }

    public boolean json() {
        return json;
    }

    /** The same streams, as if with {@code --json}. */
    public Output asJson() {
        return new Output(out, err, true, terminal);
    }

    /** Whether a person is there to answer a question. */
    public boolean interactive() {
        return terminal && !json && Boolean.getBoolean("nacre.keyboard");
    }

    /** The command's one result: {@code document} as {@link Json} with {@code --json}, and otherwise the lines. */
    public void result(Object document, List<String> lines) {
        if (json) {
            Json.write(document, out);
            out.print('\n');
        } else {
            lines.forEach(line -> out.println(Text.printable(line)));
        }
        // Also flushes.
        if (out.checkError()) {
            throw Failure.failed("cannot write to stdout; its pipe is closed or its disk is full");
        }
    }

    public void result(Object document, String line) {
        result(document, List.of(line));
    }

    /** A line of narration: on stdout for people, and on stderr when stdout is kept for JSON. */
    public void say(String line) {
        PrintStream stream = json ? err : out;
        stream.println(Text.printable(line));
        stream.flush();
    }

    /** A remark on stderr. */
    public void note(String line) {
        out.flush();
        err.println((terminal ? Progress.CLEAR_LINE : "") + Text.printable(line));
    }

    public void error(Failure failure) {
        note("osdctl: " + failure.reason());
        if (System.getenv("NACRE_DEBUG") != null) {
            failure.printStackTrace(err);
        }
    }

    /** A bar that counts things; {@code total} is negative if it is unknown. */
    public Progress progress(String task, long total) {
        return new Progress(terminal ? err : null, task, total, false);
    }

    /** A bar that counts bytes. */
    public Progress byteProgress(String task, long total) {
        return new Progress(terminal ? err : null, task, total, true);
    }

    /** Stdout for an object's bytes. Unlike a {@link PrintStream}, it throws when a write fails. */
    public OutputStream data() {
        return new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                out.write(bytes, offset, length);
                if (out.checkError()) {
                    throw new IOException("cannot write to stdout; its pipe is closed or its disk is full");
                }
            }
        };
    }
}
