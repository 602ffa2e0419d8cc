package io.nacre.protocol.map;

/** A placement group: the objects of a pool whose hash starts with the {@code bits} bits of {@code index}. */
public record PgId(int pool, int bits, int index) implements Comparable<PgId> {
    public static final int MAX_BITS = 12;

    public PgId {
        if (bits < 0 || bits > MAX_BITS || index < 0 || index >= 1 << bits) {
            throw new IllegalArgumentException("no PG " + index + " among 2^" + bits);
        }
    }

    public static PgId of(int pool, int bits, long hash) {
        return new PgId(pool, bits, bits == 0 ? 0 : (int) (hash >>> (Long.SIZE - bits)));
    }

    /** The lowest hash in the PG, unsigned. */
    public long firstHash() {
        return bits == 0 ? 0 : (long) index << (Long.SIZE - bits);
    }

    /** The highest hash in the PG, unsigned. */
    public long lastHash() {
        return firstHash() | (-1L >>> bits);
    }

    public boolean contains(long hash) {
        return (hash & ~(-1L >>> bits)) == firstHash();
    }

    @Override
    public int compareTo(PgId other) {
        if (pool != other.pool) {
            return Integer.compare(pool, other.pool);
        }
        return bits != other.bits ? Integer.compare(bits, other.bits) : Integer.compare(index, other.index);
    }

    @Override
    public String toString() {
        return pool + "." + index;
    }
}
