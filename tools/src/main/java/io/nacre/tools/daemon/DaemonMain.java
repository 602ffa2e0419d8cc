package io.nacre.tools.daemon;

import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Logging;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;

/** Where a local cluster's daemons start: {@code CLUSTER_DIR NAME [--tethered]}. It skips picocli to start sooner. */
public final class DaemonMain {
    /** Makes the daemon end when its stdin closes, as it does when its parent dies. */
    public static final String TETHERED = "--tethered";

    /** Starts the line on stderr that says why the daemon ended. */
    public static final String FATAL = "fatal: ";

    private DaemonMain() {}

    public static void main(String[] args) {
        Logging.silence();
        if (List.of(args).contains(TETHERED)) {
            Thread tether = new Thread(DaemonMain::haltAtEndOfInput, "nacre-tether");
            tether.setDaemon(true);
            tether.start();
        }
        try {
            Daemon.run(Path.of(args[0]), args[1]);
        } catch (IOException | RuntimeException e) {
            Failure failure = Failure.of(e);
            System.err.println(FATAL + Text.printable(failure.reason()));
            System.exit(failure.exit().code());
        }
    }

    /** For {@code mon run} and {@code osd run}, which log to stderr as well. */
    public static void foreground(Path cluster, String name) throws IOException {
        Logging.toStderr();
        Daemon.run(cluster, name);
    }

    private static void haltAtEndOfInput() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            System.err.println(FATAL + "lost its parent: " + e.getMessage());
        }
        Runtime.getRuntime().halt(ExitCode.FAILED.code());
    }
}
