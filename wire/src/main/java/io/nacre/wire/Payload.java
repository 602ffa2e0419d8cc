package io.nacre.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Bytes of an object, as a slice of an array that nobody changes any more. Slices share the array, so bytes pass from a
 * message to other messages and to the disk without a copy. A slice keeps its whole array alive.
 */
public final class Payload {
    public static final Payload EMPTY = of(new byte[0]);

    private byte[] array;
    private int offset;
    private final int length;

    private Payload(byte[] array, int offset, int length) {
        this.array = array;
        this.offset = offset;
        this.length = length;
    }

    public static Payload of(byte[] bytes) {
        return new Payload(bytes, 0, bytes.length);
    }

    public static Payload of(byte[] bytes, int offset, int length) {
        return new Payload(bytes, Objects.checkFromIndexSize(offset, length, bytes.length), length);
    }

    public byte[] array() {
        return array;
    }

    public int offset() {
        return offset;
    }

    public int length() {
        return length;
    }

    public Payload slice(int from, int count) {
        return new Payload(array, offset + Objects.checkFromIndexSize(from, count, length), count);
    }

    /** The array itself if the slice covers it, and otherwise a copy. */
    public byte[] toArray() {
        return length == array.length ? array : Arrays.copyOfRange(array, offset, offset + length);
    }

    /**
     * Moves this slice to a copy of its bytes, so that the array's owner may change it again. Call it on the one thread
     * that uses the slice. Slices that were cut from it stay where they are.
     */
    public void leaveArray() {
        array = Arrays.copyOfRange(array, offset, offset + length);
        offset = 0;
    }

    public ByteBuffer asBuffer() {
        return ByteBuffer.wrap(array, offset, length);
    }

    public void copyTo(byte[] target, int at) {
        System.arraycopy(array, offset, target, at, length);
    }

    public int crc32c() {
        var crc = new CRC32C();
        crc.update(array, offset, length);
        return (int) crc.getValue();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Payload that
                && Arrays.equals(array, offset, offset + length, that.array, that.offset, that.offset + that.length);
    }

    @Override
    public int hashCode() {
        return crc32c();
    }

    @Override
    public String toString() {
        return length + " bytes #" + Integer.toHexString(crc32c());
    }
}
