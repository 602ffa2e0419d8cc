package io.nacre.merkle;

import java.nio.ByteBuffer;
import net.openhft.hashing.LongHashFunction;

/**
 * The hashes behind a {@link MerkleTree}: XXH64 with seed 0. They are stored and compared between machines, so they
 * never change. They detect accidents, not an adversary.
 */
public final class Digests {
    private static final LongHashFunction XXH64 = LongHashFunction.xx();
    private static final int FIXED_BYTES = 3 * Integer.BYTES + 2 * Long.BYTES;

    private Digests() {}

    /** An object's position: the XXH64 of its name. */
    public static long nameHash(byte[] utf8) {
        return XXH64.hashBytes(utf8);
    }

    /**
     * The digest of one version of an object: the XXH64 of these fields, big-endian.
     *
     * <pre>
     * | name length: 4 | name | interval: 4 | counter: 8 | size: 8 | crc: 4 |
     * </pre>
     */
    public static long object(byte[] name, int interval, long counter, long size, int crc) {
        return XXH64.hashBytes(ByteBuffer.allocate(FIXED_BYTES + name.length)
                .putInt(name.length)
                .put(name)
                .putInt(interval)
                .putLong(counter)
                .putLong(size)
                .putInt(crc)
                .array());
    }
}
