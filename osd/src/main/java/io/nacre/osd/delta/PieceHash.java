package io.nacre.osd.delta;

/**
 * The first 20 bytes of a SHA-256. The same type holds a hash's prefix, or the rest after that prefix, with the other
 * bits clear. A prefix is either shorter than 64 bits or the whole hash.
 */
record PieceHash(long high, long middle, int low) {
    static final int BITS = 160;

    PieceHash prefix(int bits) {
        return bits == BITS ? this : new PieceHash(high & ~(-1L >>> bits), 0, 0);
    }

    PieceHash rest(int bits) {
        return bits == BITS ? new PieceHash(0, 0, 0) : new PieceHash(high & (-1L >>> bits), middle, low);
    }

    void writePrefix(BitWriter out, int bits) {
        if (bits == BITS) {
            writeRest(out, 0);
        } else {
            out.bits(high >>> (Long.SIZE - bits), bits);
        }
    }

    void writeRest(BitWriter out, int bits) {
        if (bits < BITS) {
            out.bits(high, Long.SIZE - bits);
            out.bits(middle, Long.SIZE);
            out.bits(low, Integer.SIZE);
        }
    }

    static PieceHash readPrefix(BitReader in, int bits) {
        return bits == BITS ? readRest(in, 0) : new PieceHash(in.bits(bits) << (Long.SIZE - bits), 0, 0);
    }

    static PieceHash readRest(BitReader in, int bits) {
        return bits == BITS
                ? new PieceHash(0, 0, 0)
                : new PieceHash(in.bits(Long.SIZE - bits), in.bits(Long.SIZE), (int) in.bits(Integer.SIZE));
    }
}
