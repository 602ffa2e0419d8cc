package io.nacre.tools.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.storage.PendingCall;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class HangDetectorTest implements HangDetector.MainThread {
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
    private static final long NEVER = Long.MAX_VALUE;
    private static final String SYNC = "it cannot sync /wal: the call hangs; check that device";

    private final HangDetector diagnosis = new HangDetector(this, 0);
    private long nowNs;
    private long hungAtNs = NEVER;
    private long calledAtNs = NEVER;
    private boolean runnable;
    private int described;

    @Test
    void aSlowSyncIsNoTroubleAndOneThatHangsIs() {
        for (int i = 0; i < 20; i++) {
            calledAtNs = nowNs;
            assertThat(after(4)).isEmpty();
        }
        assertThat(after(1)).contains(SYNC);
        calledAtNs = NEVER;
        assertThat(after(1)).isEmpty();
    }

    @Test
    void aBlockedThreadIsDescribedOnce() {
        hungAtNs = nowNs;
        assertThat(after(2)).isEmpty();
        assertThat(after(1)).contains("wait 1");
        assertThat(after(60)).contains("wait 1");
        hungAtNs = NEVER;
        assertThat(after(1)).isEmpty();
    }

    @Test
    void onlyAStorageCallThatIsAsOldExplainsABlockedThread() {
        hungAtNs = calledAtNs = nowNs;
        assertThat(after(3)).contains(SYNC);
        hungAtNs = nowNs;
        calledAtNs = nowNs + 2 * SECOND;
        assertThat(after(3)).contains("wait 1");
    }

    @Test
    void aPauseOfTheWholeProcessIsNotBlamedOnTheDisk() {
        after(10);
        hungAtNs = calledAtNs = nowNs;
        nowNs += 60 * SECOND;
        assertThat(after(2)).isEmpty();
    }

    @Test
    void aPauseDoesNotEndATroubleThatLasts() {
        calledAtNs = nowNs;
        assertThat(after(5)).contains(SYNC);
        nowNs += 60 * SECOND;
        assertThat(after(1)).contains(SYNC);
    }

    @Test
    void aThreadThatGetsNoCpuIsNotBlamedOnTheDisk() {
        runnable = true;
        hungAtNs = calledAtNs = nowNs;
        assertThat(after(4)).isEmpty();
        assertThat(after(10)).contains(HangDetector.BUSY);
    }

    @Override
    public boolean isRunnable() {
        return runnable;
    }

    @Override
    public String describeWait() {
        return "wait " + ++described;
    }

    /** Samples four times a second, and returns the last result. */
    private Optional<String> after(int seconds) {
        Optional<String> cause = Optional.empty();
        for (int i = 0; i < 4 * seconds; i++) {
            nowNs += SECOND / 4;
            Optional<PendingCall> call = calledAtNs < nowNs
                    ? Optional.of(new PendingCall("sync", Path.of("/wal"), nowNs - calledAtNs))
                    : Optional.empty();
            cause = diagnosis.onSample(Math.min(nowNs, hungAtNs), call, nowNs);
        }
        return cause;
    }
}
