package io.nacre.protocol.map;

import java.util.List;
import java.util.stream.Collectors;

/** A placement group: the objects of a pool whose hash starts with the {@code bits} bits of {@code index}. */
public record PgId(int pool, int bits, int index) implements Comparable<PgId> {
    public static final int MAX_BITS = 12;

    private static final int MAX_NAMED = 4;

    public PgId {
        if (bits < 0 || bits > MAX_BITS || index < 0 || index >= 1 << bits) {
            throw new IllegalArgumentException("no PG " + index + " among 2^" + bits);
        }
    }

    public static PgId of(int pool, int bits, long hash) {
        return new PgId(pool, bits, bits == 0 ? 0 : (int) (hash >>> (Long.SIZE - bits)));
    }

    /** As in "PGs 1.0, 1.1, 1.2, 1.3 and 9 more". */
    public static String name(List<PgId> ids) {
        String some = ids.stream().limit(MAX_NAMED).map(PgId::toString).collect(Collectors.joining(", "));
        return (ids.size() == 1 ? "PG " : "PGs ")
                + some
                + (ids.size() > MAX_NAMED ? " and " + (ids.size() - MAX_NAMED) + " more" : "");
    }

    /** The lowest hash in the PG, unsigned. */
    public long firstHash() {
        return bits == 0 ? 0 : (long) index << (Long.SIZE - bits);
    }

    /** The highest hash in the PG, unsigned. */
    public long lastHash() {
        return firstHash() | (-1L >>> bits);
    }

    /** Whether the two share objects, as a PG and its children do. */
    public boolean overlaps(PgId other) {
        return pool == other.pool && (contains(other.firstHash()) || other.contains(firstHash()));
    }

    /** The node over a hash, at one level of a binary tree over this PG. */
    public int nodeOf(int level, long hash) {
        return level == 0 ? 0 : (int) ((hash << bits) >>> (Long.SIZE - level));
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
