package io.nacre.osd.delta;

import java.util.Arrays;

/** Packs numbers into bits, most significant first. */
final class BitWriter {
    private byte[] bytes = new byte[64];
    private int position;

    /** Writes the low {@code count} bits of the value. */
    void bits(long value, int count) {
        if ((position + count) / Byte.SIZE >= bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * bytes.length);
        }
        for (int left = count; left > 0; ) {
            int free = Byte.SIZE - position % Byte.SIZE;
            int taken = Math.min(free, left);
            left -= taken;
            bytes[position / Byte.SIZE] |= (byte) (((value >>> left) & ((1 << taken) - 1)) << (free - taken));
            position += taken;
        }
    }

    void flag(boolean value) {
        bits(value ? 1 : 0, 1);
    }

    /** An exponential Golomb code: 0 takes one bit, and each doubling two more. */
    void number(long value) {
        int width = Long.SIZE - Long.numberOfLeadingZeros(value + 1);
        bits(0, width - 1);
        bits(value + 1, width);
    }

    byte[] toBytes() {
        return Arrays.copyOf(bytes, (position + Byte.SIZE - 1) / Byte.SIZE);
    }
}
