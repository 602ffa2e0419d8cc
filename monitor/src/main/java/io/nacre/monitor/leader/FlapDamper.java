package io.nacre.monitor.leader;

import io.nacre.protocol.map.OsdInfo;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Holds down a process that keeps being marked down and coming back. A restart is a new process, and starts afresh. */
final class FlapDamper {
    private static final int FREE_RETURNS = 2;
    private static final int MAX_HOLD_SECONDS = 30;
    private static final long RESET_NS = TimeUnit.SECONDS.toNanos(60);

    private int returns;
    private int countedBoot;
    private long releaseNs;
    private String note = "";

    /** Called each time that the process asks to come up. Returns why it must wait, or null if it need not. */
    @Nullable
    String hold(OsdInfo down, long nowNs) {
        if (down.boot() != countedBoot) {
            countedBoot = down.boot();
            returns = returns > 0 && nowNs - releaseNs < RESET_NS ? returns + 1 : 1;
            int seconds =
                    returns <= FREE_RETURNS ? 0 : Math.min(1 << Math.min(returns - FREE_RETURNS, 5), MAX_HOLD_SECONDS);
            releaseNs = nowNs + TimeUnit.SECONDS.toNanos(seconds);
            note = "it is flapping, and held down for " + seconds + " s after " + returns + " down marks (the last: "
                    + down.note() + ")";
        }
        return nowNs - releaseNs < 0 ? note : null;
    }
}
