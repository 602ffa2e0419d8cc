package io.nacre.tools.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Removes a throwaway cluster when this process ends, however it ends. */
final class ExitCleanup {
    // After SIGKILL no hook runs, but stdin closes. Tethered daemons then end by themselves, once they are thawed.
    private static final String AFTER_SIGKILL = """
            read -r _
            for file in "$1"/run/*.pid; do read -r pid <"$file" && kill -s CONT "$pid"; done
            sleep 2
            rm -rf -- "$1"
            """;

    private final Process watcher;
    private final Thread hook;

    ExitCleanup(Path cluster, Runnable cleanUp) throws IOException {
        watcher = Jvm.detached(List.of("sh", "-c", AFTER_SIGKILL, "nacre-cleanup", cluster.toString()))
                .start();
        hook = new Thread(cleanUp, "nacre-cleanup");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** Call once the cluster is gone. */
    void dismiss() {
        // Process.destroy would close the pipe, which is the signal to clean up.
        watcher.toHandle().destroyForcibly();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook itself has called, or is about to find nothing left.
        }
    }
}
