package io.nacre.tools.daemon;

import io.nacre.osd.OsdConfig;
import io.nacre.osd.OsdNode;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.tools.cli.Failure;
import io.nacre.wire.host.Host;
import io.nacre.wire.host.TcpSender;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Passes an OSD's trouble to its node, and also straight to every monitor: the node's thread may be what hangs, and its
 * host may be unable to connect.
 */
final class TroubleReporter {
    /** Well within the time for which a monitor keeps a report. */
    private static final long REPEAT_NS = TimeUnit.SECONDS.toNanos(1);

    /** With the watchdog's own sleep, this stays below {@link HangDetector#PAUSE_NS}. */
    private static final Duration PATIENCE = Duration.ofMillis(750);

    private static final int MAX_CAUSE_CHARS = 500;

    private final Host host;
    private final OsdNode node;
    private final TcpSender monitors;
    private final int osd;
    private final long nonce;
    private Optional<String> passed = Optional.empty();
    private long sentAtNs = System.nanoTime() - REPEAT_NS;
    private boolean failed;

    TroubleReporter(Host host, OsdNode node, OsdConfig config) {
        this.host = host;
        this.node = node;
        this.osd = config.id();
        this.nonce = node.nonce();
        this.monitors = host.tcpSender(config.monitors());
    }

    /** For the watchdog's thread. */
    synchronized void onSample(Optional<String> trouble) {
        if (!trouble.equals(passed) && host.execute(() -> node.onTrouble(trouble))) {
            passed = trouble;
        }
        if (trouble.isPresent() && !failed && System.nanoTime() - sentAtNs >= REPEAT_NS) {
            send(trouble.get());
        }
    }

    /** Gives the monitors the reason for which the OSD is about to stop. */
    synchronized void onFailure(Throwable failure) {
        failed = true;
        send("it had to stop: " + Failure.of(failure).reason());
    }

    private void send(String cause) {
        sentAtNs = System.nanoTime();
        String bounded = cause.substring(0, Math.min(cause.length(), MAX_CAUSE_CHARS));
        monitors.send(new FromOsd.Impaired(osd, nonce, bounded), PATIENCE);
    }
}
