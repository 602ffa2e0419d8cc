package io.nacre.osd.peer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LinkSpeedTest {
    private static final long MILLISECOND = 1_000_000;

    private final LinkSpeed link = new LinkSpeed();

    @Test
    void aFastLinkIsRecognisedDespiteLatencyAndAHiccup() {
        link.onSample(link.sampleBytes(), 30 * MILLISECOND, 0);
        measure(500e6);

        assertThat(link.bytesPerSecond()).isGreaterThanOrEqualTo(LinkSpeed.FAST);
    }

    @Test
    void oneSampleThatABusyMomentHidDoesNotMakeALinkFast() {
        link.onSample(link.sampleBytes(), 1, 0);
        measure(8e6);
        assertThat(link.bytesPerSecond()).isBetween(5e6, 8e6);
    }

    @Test
    void aSlowLinkIsMeasuredBrieflyAndAgainLater() {
        assertThat(measure(1e6)).isLessThan(70 * MILLISECOND);
        assertThat(link.bytesPerSecond()).isBetween(0.8e6, 1e6);
        assertThat(link.isKnown(2000 * MILLISECOND)).isTrue();
        assertThat(link.isKnown(5000 * MILLISECOND)).isFalse();
    }

    /** Over a link with 2 ms of latency. Returns how long it took. */
    private long measure(double bytesPerSecond) {
        long total = 0;
        while (!link.isKnown(0)) {
            long nanos = 2 * MILLISECOND + (long) (link.sampleBytes() / bytesPerSecond * 1e9);
            link.onSample(link.sampleBytes(), nanos, 0);
            total += nanos;
        }
        return total;
    }
}
