package io.nacre.fakes;

import java.time.Duration;

/**
 * The chance of each fault, per frame. A loss or a reordering breaks the connection, so small chances go far.
 *
 * @param delay holds up a frame and all behind it, by at most {@code maxDelay}
 */
public record NetworkFaultRates(double loss, double duplication, double reordering, double delay, Duration maxDelay) {
    public static final NetworkFaultRates NONE = new NetworkFaultRates(0, 0, 0, 0, Duration.ZERO);
}
