package io.nacre.bench.testbed;

import io.nacre.merkle.Digests;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded objects of one size, and what each should hold now. Bytes are made on demand, so millions fit in memory. */
public final class Dataset {
    private static final String PREFIX = "object-";

    private final long seed;
    private final int size;
    private final int[] generations;
    private final BitSet present = new BitSet();

    /** No object exists until it is {@linkplain #advance written}. */
    public Dataset(long seed, int objects, int size) {
        this.seed = seed;
        this.size = size;
        this.generations = new int[objects];
    }

    public static String name(int index) {
        return PREFIX + index;
    }

    /** The hash that decides the object's PG and leaf. */
    public static long hash(int index) {
        return Digests.nameHash(name(index).getBytes(StandardCharsets.UTF_8));
    }

    /** The index of an object that should exist, or -1. */
    public int find(String name) {
        int index = name.startsWith(PREFIX) ? parse(name.substring(PREFIX.length())) : -1;
        return index >= 0 && present.get(index) && name.equals(name(index)) ? index : -1;
    }

    private static int parse(String digits) {
        try {
            return Integer.parseInt(digits);
        } catch (NumberFormatException e) {
            return -1;
        }
    }

    public int objects() {
        return generations.length;
    }

    public int size() {
        return size;
    }

    /** A copy of the set of objects that should exist. */
    public BitSet present() {
        return (BitSet) present.clone();
    }

    /** How often the object was written. */
    public int generation(int index) {
        return generations[index];
    }

    /** Notes a write, and returns its bytes. */
    public byte[] advance(int index) {
        present.set(index);
        return bytes(index, ++generations[index]);
    }

    public void remove(int index) {
        present.clear(index);
    }

    public byte[] bytes(int index, int generation) {
        byte[] bytes = new byte[size];
        random((long) generation << Integer.SIZE | index).nextBytes(bytes);
        return bytes;
    }

    /** A uniform choice of distinct objects in random order, the same for the same {@code draw}. */
    public int[] sample(int count, int draw) {
        SplittableRandom random = random(~(long) draw);
        int[] indexes = IntStream.range(0, objects()).toArray();
        for (int i = 0; i < count; i++) {
            int pick = random.nextInt(i, indexes.length);
            int chosen = indexes[pick];
            indexes[pick] = indexes[i];
            indexes[i] = chosen;
        }
        return Arrays.copyOf(indexes, count);
    }

    private SplittableRandom random(long stream) {
        return new SplittableRandom(new SplittableRandom(seed).nextLong() ^ stream);
    }
}
