package io.nacre.client.internal.node;

import io.nacre.protocol.object.Limits;
import java.time.Duration;

/**
 * What differs between clients.
 *
 * @param timeout the longest wait without progress
 * @param fragmentBytes the data in one request of a large transfer
 */
public record ClientTuning(Duration timeout, int fragmentBytes) {
    public static final int DEFAULT_FRAGMENT_BYTES = 1 << 20;

    /** How often a transfer may start, the first time included. */
    static final int MAX_ATTEMPTS = 8;

    public ClientTuning {
        if (fragmentBytes < 1 || fragmentBytes > Limits.MAX_PAYLOAD_BYTES) {
            throw new IllegalArgumentException("a request cannot carry " + fragmentBytes + " bytes");
        }
    }

    /** The most that goes in a single request, if its length is known. A test's smaller fragments get no more. */
    int putBytes() {
        return fragmentBytes < DEFAULT_FRAGMENT_BYTES ? fragmentBytes : Limits.MAX_PAYLOAD_BYTES;
    }

    String timeoutText() {
        return java.math.BigDecimal.valueOf(timeout.toMillis(), 3)
                        .stripTrailingZeros()
                        .toPlainString() + " s";
    }
}
