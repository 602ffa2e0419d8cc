package io.nacre.osd.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Clock;
import org.junit.jupiter.api.Test;

class LinkTimerTest {
    private static final long MILLISECOND = 1_000_000;
    private static final PgId FIRST = new PgId(1, 1, 0);
    private static final PgId SECOND = new PgId(1, 1, 1);

    private long now;
    private final LinkTimer timer = new LinkTimer(new Clock() {
        @Override
        public long nanoTime() {
            return now;
        }

        @Override
        public long wallMillis() {
            return 0;
        }
    });

    @Test
    void onePgsAnswerPrimesTheTimerForAllUntilTheLinkIdles() {
        assertThat(timer.isPrimed()).isFalse();
        timer.onPing(FIRST, false);
        assertThat(timer.isFreeFor(SECOND)).isFalse();
        answer(FIRST, 3);

        assertThat(timer.isFreeFor(SECOND)).isTrue();
        assertThat(timer.isPrimed()).isTrue();
        now += 2 * MILLISECOND;
        assertThat(timer.isPrimed()).isFalse();
    }

    @Test
    void bytesBehindAPingAreNoPartOfItsSample() {
        timer.onPing(FIRST, false);
        answer(FIRST, 3);
        timer.onSent(10_000);
        timer.onPing(SECOND, true);
        timer.onSent(3_000_000);
        answer(SECOND, 100);

        assertThat(timer.speed().bytesPerSecond()).isEqualTo(100_000);
    }

    private void answer(PgId pg, int millis) {
        now += millis * MILLISECOND;
        timer.onPong(0);
        timer.release(pg, waiting -> {});
    }
}
