package io.nacre.merkle;

import java.util.Objects;
import java.util.stream.IntStream;
import net.openhft.hashing.LongHashFunction;

/**
 * Cuts bytes into pieces by their content, so that an insertion or deletion changes only the pieces near it. It is
 * FastCDC's scheme: a gear hash of the last 64 bytes, with cuts less likely before the expected size than after it.
 * Machines compare their pieces, so the cuts for a given size never change. Instances are immutable.
 *
 * <pre>{@code
 * Chunker chunker = new Chunker(2048);
 * for (int from = 0, to; from < data.length; from = to) {
 *     to = chunker.cut(data, from, data.length);
 * }
 * }</pre>
 */
public final class Chunker {
    /** The smallest expected size. */
    public static final int MIN_EXPECTED = 128;

    /** The largest expected size. */
    public static final int MAX_EXPECTED = 64 << 10;

    private static final long[] GEAR = IntStream.range(0, 256)
            .mapToLong(value -> LongHashFunction.xx().hashBytes(new byte[] {(byte) value}))
            .toArray();

    private final int expected;

    // A cut falls where the hash's top half is below these. The odds, 0.75 and 3 in the expected size, make that the
    // mean.
    private final long early;
    private final long late;

    /**
     * A chunker whose pieces of random data are {@code expectedSize} bytes long on average.
     *
     * @throws IllegalArgumentException if that is outside {@link #MIN_EXPECTED} to {@link #MAX_EXPECTED}
     */
    public Chunker(int expectedSize) {
        if (expectedSize < MIN_EXPECTED || expectedSize > MAX_EXPECTED) {
            throw new IllegalArgumentException("the expected piece size cannot be %d; use %d to %d bytes"
                    .formatted(expectedSize, MIN_EXPECTED, MAX_EXPECTED));
        }
        expected = expectedSize;
        late = (3L << Integer.SIZE) / expectedSize;
        early = late / 4;
    }

    /** The mean length of a piece. */
    public int expectedSize() {
        return expected;
    }

    /** A quarter of the expected size. Only the last piece of the data may be shorter. */
    public int minSize() {
        return (expected + 3) / 4;
    }

    /** Twice the expected size. No piece is longer. */
    public int maxSize() {
        return 2 * expected;
    }

    /**
     * Where the piece that starts at {@code from} ends, exclusive. It depends on the piece's own bytes alone. The
     * piece ends at {@code to} at the latest, so cut a stream only where {@link #maxSize} bytes, or its end, are at hand.
     *
     * @throws IndexOutOfBoundsException if the range is not within the array
     */
    public int cut(byte[] data, int from, int to) {
        Objects.checkFromToIndex(from, to, data.length);
        if (to - from <= minSize()) {
            return to;
        }
        int first = from + minSize() - 1;
        int middle = from + Math.min(expected, to - from);
        int end = from + Math.min(maxSize(), to - from);
        long hash = 0;
        for (int i = Math.max(from, first - Long.SIZE); i < first; i++) {
            hash = (hash << 1) + GEAR[data[i] & 0xFF];
        }
        for (int i = first; i < middle; i++) {
            hash = (hash << 1) + GEAR[data[i] & 0xFF];
            if (hash >>> Integer.SIZE < early) {
                return i + 1;
            }
        }
        for (int i = middle; i < end; i++) {
            hash = (hash << 1) + GEAR[data[i] & 0xFF];
            if (hash >>> Integer.SIZE < late) {
                return i + 1;
            }
        }
        return end;
    }
}
