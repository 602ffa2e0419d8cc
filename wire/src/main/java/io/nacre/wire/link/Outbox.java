package io.nacre.wire.link;

import java.util.ArrayDeque;
import java.util.List;

/** Encoded messages waiting to leave, as one stream of bytes: each is a four-byte length and then its encoding. */
final class Outbox {
    private final ArrayDeque<byte[]> blocks = new ArrayDeque<>();
    private int takenOfFirst;
    private long bytes;

    long bytes() {
        return bytes;
    }

    void add(List<byte[]> encoding, int size) {
        blocks.add(new byte[] {(byte) (size >>> 24), (byte) (size >>> 16), (byte) (size >>> 8), (byte) size});
        for (int i = 0; i < encoding.size(); i++) {
            blocks.add(encoding.get(i));
        }
        bytes += Integer.BYTES + size;
    }

    /** Moves up to {@code limit} bytes into {@code batch}, and returns how much that was. */
    int take(byte[] batch, int limit) {
        int filled = 0;
        while (filled < limit && !blocks.isEmpty()) {
            byte[] first = blocks.getFirst();
            int count = Math.min(first.length - takenOfFirst, limit - filled);
            System.arraycopy(first, takenOfFirst, batch, filled, count);
            filled += count;
            takenOfFirst += count;
            if (takenOfFirst == first.length) {
                blocks.removeFirst();
                takenOfFirst = 0;
            }
        }
        bytes -= filled;
        return filled;
    }

    void clear() {
        blocks.clear();
        takenOfFirst = 0;
        bytes = 0;
    }
}
