package io.nacre.osd.delta;

/** Reads what a {@link BitWriter} wrote. */
final class BitReader {
    private final byte[] bytes;
    private int position;

    BitReader(byte[] bytes) {
        this.bytes = bytes;
    }

    long bits(int count) {
        long value = 0;
        for (int left = count; left > 0; ) {
            int unread = Byte.SIZE - position % Byte.SIZE;
            int taken = Math.min(unread, left);
            value = (value << taken) | ((bytes[position / Byte.SIZE] >>> (unread - taken)) & ((1 << taken) - 1));
            left -= taken;
            position += taken;
        }
        return value;
    }

    boolean flag() {
        return bits(1) == 1;
    }

    long number() {
        int zeros = 0;
        while (!flag()) {
            zeros++;
        }
        return ((1L << zeros) | bits(zeros)) - 1;
    }

    int count() {
        return Math.toIntExact(number());
    }
}
