package io.nacre.tools.daemon;

import io.nacre.storage.PendingCall;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides from a {@link Watchdog}'s samples whether the main thread or a storage call hangs, and words the cause. The
 * words stay the same for as long as the hang lasts. It reads no clock.
 */
final class HangDetector {
    /** The monitors mark a silent OSD down after this long anyway, so naming the cause adds no down mark. */
    static final long BLOCKED_NS = TimeUnit.SECONDS.toNanos(3);

    /** Above the syncs of a disk that is merely slow. */
    static final long STALLED_NS = TimeUnit.SECONDS.toNanos(5);

    /** A longer gap between samples is a pause of the whole process, which says nothing about the disk. */
    static final long PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(1500);

    static final String BUSY = "its main thread can run, but has not finished a cycle; check the machine's CPU load";

    /** The thread's state is looked at only once a cycle has taken this long. */
    private static final long LONG_CYCLE_NS = TimeUnit.MILLISECONDS.toNanos(500);

    /** A storage call explains a blocked thread only if it is nearly as old. */
    private static final long EXPLAINING_NS = TimeUnit.SECONDS.toNanos(2);

    /** The main thread, seen from outside. */
    interface MainThread {
        /** Whether it runs or waits for a CPU, and so does not wait for a device. */
        boolean isRunnable();

        /** What it waits for, as a cause with its remedy. */
        String describeWait();
    }

    private final MainThread thread;
    private long sampledAtNs;
    private long awakeSinceNs;
    private long lastCycleNs;

    /** In the present cycle, the samples that found the thread waiting less those that found it runnable. */
    private int waitingLead;

    private @Nullable String blocked;
    private @Nullable String stalled;

    HangDetector(MainThread thread, long nowNs) {
        this.thread = thread;
        this.sampledAtNs = nowNs;
        this.awakeSinceNs = nowNs;
    }

    /** {@code nowNs} must be read after the other two, so that a pause between the readings shows as one. */
    Optional<String> onSample(long cycledAtNs, Optional<PendingCall> call, long nowNs) {
        if (nowNs - sampledAtNs > PAUSE_NS) {
            awakeSinceNs = nowNs;
        }
        sampledAtNs = nowNs;
        if (cycledAtNs != lastCycleNs) {
            lastCycleNs = cycledAtNs;
            waitingLead = 0;
            blocked = null;
        }
        long awakeNs = nowNs - awakeSinceNs;
        long cycleNs = Math.min(awakeNs, nowNs - cycledAtNs);
        if (blocked == null && cycleNs >= LONG_CYCLE_NS) {
            waitingLead += thread.isRunnable() ? -1 : 1;
        }
        Optional<PendingCall> old = call.filter(stall -> stall.nanos() >= STALLED_NS);
        if (old.isEmpty()) {
            stalled = null;
        } else if (stalled == null && awakeNs >= STALLED_NS && waitingLead >= 0) {
            stalled = describe(old.get());
        }
        if (blocked == null && cycleNs >= BLOCKED_NS && waitingLead > 0) {
            blocked = call.filter(stall -> stall.nanos() >= EXPLAINING_NS)
                    .map(HangDetector::describe)
                    .orElseGet(thread::describeWait);
        }
        String cause = blocked != null ? blocked : stalled;
        return Optional.ofNullable(cause == null && cycleNs >= STALLED_NS ? BUSY : cause);
    }

    private static String describe(PendingCall stall) {
        return "it cannot " + stall.operation() + " " + stall.directory() + ": the call hangs; check that device";
    }
}
