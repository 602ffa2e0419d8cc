package io.nacre.placement.internal;

/** The arithmetic that decides where data lives: any change here moves the data of every existing cluster. */
public final class PlacementHashes {
    private static final int TABLE_BITS = 12;
    private static final int REST_BITS = 32 - TABLE_BITS;

    /** log2(1 + i / 4096), with 32 fractional bits. */
    private static final long[] LOG2 = logTable();

    private PlacementHashes() {}

    public static long combine(long seed, long value) {
        return mix(seed + mix(value + 0x9e3779b97f4a7c15L));
    }

    /** The finalizer of SplitMix64. */
    static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    /** Returns -log2(hash / 2^64), the hash unsigned, with 32 fractional bits: exponentially distributed, to 2^38. */
    static long negativeLog(long hash) {
        int zeros = Long.numberOfLeadingZeros(hash | 1);
        long fraction = hash << zeros << 1 >>> 32;
        int index = (int) (fraction >>> REST_BITS);
        long rest = fraction & ((1 << REST_BITS) - 1);
        long log = LOG2[index] + (((LOG2[index + 1] - LOG2[index]) * rest) >>> REST_BITS);
        return ((zeros + 1L) << 32) - log;
    }

    /** Squaring a number doubles its logarithm, which brings the next bit before the point. */
    private static long[] logTable() {
        int size = 1 << TABLE_BITS;
        long[] table = new long[size + 1];
        for (int i = 0; i < size; i++) {
            long x = (long) (size + i) << (60 - TABLE_BITS);
            for (int bit = 31; bit >= 0; bit--) {
                x = Math.multiplyHigh(x << 2, x << 2);
                if (x >= 2L << 60) {
                    x >>= 1;
                    table[i] |= 1L << bit;
                }
            }
        }
        table[size] = 1L << 32;
        return table;
    }
}
