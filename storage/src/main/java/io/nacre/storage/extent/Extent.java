package io.nacre.storage.extent;

import java.nio.ByteBuffer;

/** Bytes in an extent file. They start on a block, and have the rest of their last block to themselves. */
public record Extent(int file, int offset, int length) {
    public static final int BLOCK_BYTES = 4096;
    static final int ENCODED_BYTES = 3 * Integer.BYTES;

    public static Extent decode(ByteBuffer in) {
        return new Extent(in.getInt(), in.getInt(), in.getInt());
    }

    /** The space that it takes. */
    public int paddedLength() {
        return (length + BLOCK_BYTES - 1) & -BLOCK_BYTES;
    }

    /** Where the next extent of its file starts. */
    public int end() {
        return offset + paddedLength();
    }

    public boolean isFollowedBy(Extent next) {
        return file == next.file && end() == next.offset;
    }

    /** From the start of this one to the end of a later one. */
    Extent through(Extent later) {
        return new Extent(file, offset, later.offset + later.length - offset);
    }

    ByteBuffer encode(ByteBuffer out) {
        return out.putInt(file).putInt(offset).putInt(length);
    }
}
