package io.nacre.wire.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class GapDetectorTest {
    private record Request(long millis, int termId, int offset, int length) {}

    private final GapDetector detector = new GapDetector();
    private final List<Request> requests = new ArrayList<>();
    private long millis;

    @Test
    void aRequestIsRepeatedAfterTwiceTheRoundTripAndThenEverMoreSlowly() {
        arrive(0, 0, 64);
        arrive(0, 128, 64);
        millis = 10;
        arrive(0, 64, 64);
        requests.clear();

        arrive(0, 256, 64);
        waitUntil(1500, 192, 64);
        assertThat(requests).extracting(Request::millis).containsExactly(10L, 30L, 70L, 150L, 310L, 630L, 1030L, 1430L);
    }

    @Test
    void onlyWhatIsStillMissingIsAskedForAgain() {
        arrive(0, 0, 64);
        arrive(0, 256, 64);
        arrive(0, 384, 64);
        arrive(0, 128, 64);
        requests.clear();
        waitUntil(1, 64, 64);
        assertThat(requests)
                .containsExactly(new Request(1, 0, 64, 64), new Request(1, 0, 192, 64), new Request(1, 0, 320, 64));
    }

    @Test
    void aGapOverTheEndOfATermIsAskedForInTwoParts() {
        arrive(Integer.MAX_VALUE, 0, Driver.TERM_BYTES - 64);
        arrive(Integer.MIN_VALUE, 128, 64);
        assertThat(requests)
                .containsExactly(
                        new Request(0, Integer.MAX_VALUE, Driver.TERM_BYTES - 64, 64),
                        new Request(0, Integer.MIN_VALUE, 0, 128));
    }

    private void arrive(int termId, int offset, int length) {
        detector.onPacket(termId, offset, length, millis * 1_000_000, this::note);
    }

    private void waitUntil(long endMillis, int oldestOffset, int oldestLength) {
        while (millis < endMillis) {
            detector.onOldestGap(0, oldestOffset, oldestLength, ++millis * 1_000_000, this::note);
        }
    }

    private void note(int termId, int offset, int length) {
        requests.add(new Request(millis, termId, offset, length));
    }
}
