package io.nacre.client.internal.node;

import io.nacre.protocol.object.Limits;
import java.time.Duration;

/**
 * What differs between clients.
 *
 * @param timeout the longest wait without progress
 * @param pieceBytes the data in one request of a large transfer
 */
public record ClientTuning(Duration timeout, int pieceBytes) {
    public static final int DEFAULT_PIECE_BYTES = 1 << 20;

    /** How often a transfer may start, the first time included. */
    static final int MAX_ATTEMPTS = 8;

    public ClientTuning {
        if (pieceBytes < 1 || pieceBytes > Limits.MAX_PAYLOAD_BYTES) {
            throw new IllegalArgumentException("a request cannot carry " + pieceBytes + " bytes");
        }
    }

    String timeoutText() {
        return java.math.BigDecimal.valueOf(timeout.toMillis(), 3)
                        .stripTrailingZeros()
                        .toPlainString() + " s";
    }
}
