package io.nacre.merkle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ChunkerTest {
    @Property(tries = 100, seed = "1")
    void piecesStayWithinTheirBoundsWhateverTheData(
            @ForAll long seed,
            @ForAll @IntRange(min = 128, max = 8192) int size,
            @ForAll @IntRange(min = 1, max = 256) int alphabet) {
        var random = new Random(seed);
        byte[] data = new byte[random.nextInt(20 * size)];
        for (int i = 0; i < data.length; i++) {
            data[i] = (byte) random.nextInt(alphabet);
        }
        List<ByteBuffer> pieces = pieces(size, data);

        assertThat(pieces.stream().mapToInt(ByteBuffer::remaining).sum()).isEqualTo(data.length);
        for (int i = 0; i < pieces.size(); i++) {
            assertThat(pieces.get(i).remaining()).isBetween(i == pieces.size() - 1 ? 1 : size / 4, 2 * size);
        }
    }

    @Property(tries = 10, seed = "2")
    void theMeanIsTheExpectedSize(@ForAll long seed, @ForAll @IntRange(min = 128, max = 8192) int size) {
        assertThat(pieces(size, random(seed, 2000 * size)).size()).isBetween(1900, 2100);
    }

    @Property(tries = 100, seed = "3")
    void anInsertionChangesOnlyThePiecesNearIt(@ForAll long seed, @ForAll @IntRange(min = 128, max = 2048) int size) {
        byte[] before = random(seed, 100 * size);
        int at = new Random(seed).nextInt(before.length);
        byte[] after = ByteBuffer.allocate(before.length + 7)
                .put(before, 0, at)
                .put(random(~seed, 7))
                .put(before, at, before.length - at)
                .array();
        List<ByteBuffer> fresh = pieces(size, after);
        fresh.removeAll(new HashSet<>(pieces(size, before)));

        assertThat(fresh.size()).isBetween(1, 12);
    }

    @Property(tries = 100, seed = "4")
    void aCutDependsOnThePiecesOwnBytesAlone(@ForAll long seed, @ForAll @IntRange(min = 128, max = 2048) int size) {
        byte[] data = random(seed, 4 * size);
        int end = new Chunker(size).cut(data, size, data.length);
        byte[] moved = random(~seed, 4 * size);
        System.arraycopy(data, size, moved, 3, end - size);

        assertThat(new Chunker(size).cut(moved, 3, moved.length) - 3).isEqualTo(end - size);
    }

    @Test
    void cutsNeverChange() {
        assertThat(pieces(256, random(1, 2000)).stream().map(ByteBuffer::remaining))
                .containsExactly(512, 148, 173, 350, 124, 92, 359, 242);
    }

    @Test
    void badArgumentsAreRefused() {
        assertThatThrownBy(() -> new Chunker(127)).hasMessageContaining("use 128 to 65536");
        assertThatThrownBy(() -> new Chunker(65537)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> new Chunker(128).cut(new byte[4], 0, 5)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    private static byte[] random(long seed, int length) {
        byte[] bytes = new byte[length];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }

    private static List<ByteBuffer> pieces(int size, byte[] data) {
        var chunker = new Chunker(size);
        List<ByteBuffer> pieces = new ArrayList<>();
        for (int from = 0, to; from < data.length; from = to) {
            to = chunker.cut(data, from, data.length);
            pieces.add(ByteBuffer.wrap(data, from, to - from));
        }
        return pieces;
    }
}
