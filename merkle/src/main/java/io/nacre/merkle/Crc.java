package io.nacre.merkle;

import org.jspecify.annotations.Nullable;

/**
 * Computes the CRC of joined data from the CRCs of its parts, without the data. It serves any reflected 32-bit CRC
 * that starts from all ones and inverts its result. The CRC of no bytes is 0. Instances are immutable.
 */
public final class Crc {
    /** Castagnoli, as in {@link java.util.zip.CRC32C}. */
    public static final Crc CRC32C = new Crc(0x82F63B78);

    /** The CRC of gzip and {@link java.util.zip.CRC32}. */
    public static final Crc CRC32 = new Crc(0xEDB88320);

    // A value is a polynomial over GF(2), reflected: the top bit is x^0. Appending n bytes multiplies by x^(8n).
    private static final int ONE = 1 << 31;

    private final int polynomial;
    // Entry k is the multiplier for 2^k bytes.
    private final int[] multipliers = new int[Long.SIZE - 1];

    // Entry k appends 2^k bytes, and is built when it is first needed. Threads that race build equal, immutable ones.
    private final @Nullable Appender[] powers = new Appender[multipliers.length];

    /**
     * Composition for a polynomial in reflected form, such as {@code 0xEDB88320}.
     *
     * @throws IllegalArgumentException if the top bit, which every reflected generator has, is clear
     */
    public Crc(int reflectedPolynomial) {
        if ((reflectedPolynomial & ONE) == 0) {
            throw new IllegalArgumentException(
                    "0x%08X is not a reflected CRC polynomial; reverse its bits".formatted(reflectedPolynomial));
        }
        polynomial = reflectedPolynomial;
        multipliers[0] = ONE >>> Byte.SIZE;
        for (int k = 1; k < multipliers.length; k++) {
            multipliers[k] = multiply(multipliers[k - 1], multipliers[k - 1]);
        }
    }

    /** The CRC of A followed by B, where B has {@code lengthB} bytes. */
    public int concat(int crcA, int crcB, long lengthB) {
        return shift(crcA, lengthB) ^ crcB;
    }

    /** The CRC of B alone, given those of A and of A followed by B. */
    public int suffix(int crcA, int crcOfBoth, long lengthB) {
        return shift(crcA, lengthB) ^ crcOfBoth;
    }

    /** The CRC of a whole after one part of it, which {@code bytesAfter} bytes follow, changed but kept its length. */
    public int replace(int crcOfWhole, int oldPartCrc, int newPartCrc, long bytesAfter) {
        return shift(oldPartCrc ^ newPartCrc, bytesAfter) ^ crcOfWhole;
    }

    /** The CRC of {@code length} zero bytes. */
    public int ofZeros(long length) {
        return ~shift(~0, length);
    }

    /** A faster {@link #concat} for parts of one length. It holds a 4 KiB table, so keep it. */
    public Appender appender(long length) {
        return appender(length, shift(ONE, length));
    }

    private Appender appender(long length, int multiplier) {
        int[] table = new int[Integer.BYTES << Byte.SIZE];
        for (int i = 0; i < table.length; i++) {
            table[i] = multiply((i & 0xFF) << (Byte.SIZE * (i >>> Byte.SIZE)), multiplier);
        }
        return new Appender(length, table);
    }

    /** Appends parts of a fixed length in four table look-ups. Immutable. */
    public static final class Appender {
        private final long length;
        private final int[] table;

        private Appender(long length, int[] table) {
            this.length = length;
            this.table = table;
        }

        /** The length of each appended part, in bytes. */
        public long length() {
            return length;
        }

        /** The CRC of A followed by B, where B has {@link #length} bytes. */
        public int append(int crcA, int crcB) {
            return table[crcA & 0xFF]
                    ^ table[0x100 + ((crcA >>> 8) & 0xFF)]
                    ^ table[0x200 + ((crcA >>> 16) & 0xFF)]
                    ^ table[0x300 + (crcA >>> 24)]
                    ^ crcB;
        }
    }

    private int shift(int value, long length) {
        if (length < 0) {
            throw new IllegalArgumentException("length must not be negative, but is " + length);
        }
        int shifted = value;
        for (long bits = length; bits != 0; bits &= bits - 1) {
            int k = Long.numberOfTrailingZeros(bits);
            Appender power = powers[k];
            if (power == null) {
                power = appender(1L << k, multipliers[k]);
                powers[k] = power;
            }
            shifted = power.append(shifted, 0);
        }
        return shifted;
    }

    private int multiply(int a, int b) {
        int product = 0;
        int term = b;
        for (int bits = a; bits != 0; bits <<= 1) {
            product ^= term & (bits >> 31);
            term = (term >>> 1) ^ (polynomial & -(term & 1));
        }
        return product;
    }
}
