package io.nacre.tools.daemon;

import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.storage.ClaimedDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Chooses where a daemon's host keeps its mapped files. A thread that hangs in a page fault never reaches a safepoint,
 * so the whole JVM soon waits for it, the {@link Watchdog} included. Hence an OSD keeps them off its data device.
 */
final class WireDirectory {
    private static final long MIN_FREE_BYTES = 64 << 20;

    private WireDirectory() {}

    static Path choose(Path cluster, DaemonConfig daemon, ClaimedDirectory data) throws IOException {
        Path run = PidFile.directory(cluster);
        boolean apart = !Files.getAttribute(run, "unix:dev").equals(Files.getAttribute(data.root(), "unix:dev"));
        return daemon.isOsd() && apart && run.toFile().getUsableSpace() >= MIN_FREE_BYTES
                ? run.resolve(daemon.name())
                : data.scratch();
    }
}
