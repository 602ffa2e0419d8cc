package io.nacre.wire.link;

import io.nacre.wire.Payload;
import java.util.ArrayDeque;
import java.util.List;

/** Encoded messages waiting to leave, as one stream of bytes: each is a four-byte length and then its encoding. */
final class Outbox {
    private final ArrayDeque<Payload> slices = new ArrayDeque<>();
    private int takenOfFirst;
    private long bytes;

    long bytes() {
        return bytes;
    }

    int slices() {
        return slices.size();
    }

    void add(List<Payload> encoding, int size) {
        slices.add(
                Payload.of(new byte[] {(byte) (size >>> 24), (byte) (size >>> 16), (byte) (size >>> 8), (byte) size}));
        for (int i = 0; i < encoding.size(); i++) {
            slices.add(encoding.get(i));
        }
        bytes += Integer.BYTES + size;
    }

    /**
     * Removes as many bytes as {@code batch} holds, or all that there are. If they lie in one slice they stay there,
     * and otherwise they are gathered in {@code batch}: a copy costs less than a frame that is not full.
     */
    Payload take(byte[] batch) {
        Payload first = slices.peek();
        if (first != null && first.length() - takenOfFirst >= batch.length) {
            Payload whole = first.slice(takenOfFirst, batch.length);
            advance(first, batch.length);
            return whole;
        }
        int filled = 0;
        for (; first != null && filled < batch.length; first = slices.peek()) {
            int count = Math.min(first.length() - takenOfFirst, batch.length - filled);
            System.arraycopy(first.array(), first.offset() + takenOfFirst, batch, filled, count);
            filled += count;
            advance(first, count);
        }
        return Payload.of(batch, 0, filled);
    }

    void clear() {
        slices.clear();
        takenOfFirst = 0;
        bytes = 0;
    }

    private void advance(Payload first, int count) {
        bytes -= count;
        takenOfFirst += count;
        if (takenOfFirst == first.length()) {
            slices.remove();
            takenOfFirst = 0;
        }
    }
}
