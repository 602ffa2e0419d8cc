package io.nacre.wire.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Schema;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

@SuppressWarnings("ArrayRecordComponent")
class CodecTest {
    enum Colour {
        RED,
        GREEN {
            @Override
            public String toString() {
                return "a constant with a body";
            }
        }
    }

    sealed interface Tree extends Message permits Leaf, Branch {}

    record Leaf(int weight) implements Tree {
        Leaf {
            if (weight < 0) {
                throw new IllegalArgumentException("negative weight");
            }
        }
    }

    record Branch(List<Tree> children) implements Tree {}

    record Scalars(
            boolean on, byte tiny, short small, char letter, int whole, long wide, float part, double fine, String text)
            implements Message {}

    record Bulk(byte[] bytes, int[] ints, long[] longs, List<List<String>> names, Colour colour) implements Message {}

    record Sparse(
            @Nullable String text,
            byte @Nullable [] bytes,
            @Nullable Leaf leaf,
            @Nullable List<Long> numbers,
            CodecTest.@Nullable Colour colour)
            implements Message {}

    record Unfit(Map<String, String> map) implements Message {}

    private static final byte LEAF = 32;
    private static final byte BRANCH = 33;
    private static final byte BULK = 34;
    private static final byte SPARSE = 35;
    private static final byte COLOUR = 36;
    private static final Codec CODEC =
            new Codec(Schema.of(LEAF, Leaf.class, Branch.class, Bulk.class, Sparse.class, Colour.class, Scalars.class));
    private static final Bulk SAMPLE = new Bulk(
            new byte[] {1, -2},
            new int[] {Integer.MIN_VALUE, 3},
            new long[] {-1, 1L << 40},
            List.of(List.of("", "a", "plain", "ü😀\ud800"), List.of()),
            Colour.GREEN);

    @Property(seed = "1", tries = 200)
    void scalarsSurvive(@ForAll long n, @ForAll double fine, @ForAll String text) {
        Scalars sent = new Scalars(n > 0, (byte) n, (short) n, (char) n, (int) n, n, (float) fine, fine, text);
        assertThat(CODEC.decode(CODEC.encode(sent))).isEqualTo(sent);
    }

    @Test
    void arraysListsAndEnumsSurviveAtAnyOffset() {
        byte[] bytes = CODEC.encode(SAMPLE);
        byte[] padded = new byte[bytes.length + 10];
        System.arraycopy(bytes, 0, padded, 3, bytes.length);
        Bulk got = (Bulk) CODEC.decode(padded, 3, bytes.length);
        assertThat(got).usingRecursiveComparison().isEqualTo(SAMPLE);
        assertThatThrownBy(() -> got.names.get(0).clear()).isInstanceOf(UnsupportedOperationException.class);
    }

    @Test
    void nullCrossesOnlyWhereItIsDeclared() {
        for (Sparse sent : List.of(
                new Sparse(null, null, null, null, null),
                new Sparse("x", new byte[1], new Leaf(1), List.of(2L), Colour.RED))) {
            assertThat(CODEC.decode(CODEC.encode(sent)))
                    .usingRecursiveComparison()
                    .isEqualTo(sent);
        }
        assertThatThrownBy(() -> CODEC.encode(new Branch(null))).hasMessageContaining("children");
        // Kryo's encoding of a null string.
        assertUndecodable(SPARSE, 1, 0x80, 0, 0, 0, 0);
    }

    @Test
    void hostileLengthsAllocateNothing() {
        assertUndecodable(BULK, 0xff, 0xff, 0xff, 0xff, 7);
        assertUndecodable(BULK, 0xff, 0xff, 0xff, 0xff, 0xf);
        assertUndecodable(BULK, 0, 0xff, 0xff, 0xff, 0xff, 7);
        assertUndecodable(BULK, 0, 0, 0x80, 0x80, 0x80, 0x80, 2);
        assertUndecodable(BRANCH, 0xff, 0xff, 0xff, 0xff, 7);
        assertUndecodable(SPARSE, 1, 0xff, 0xff, 0xff, 0xff, 0xf);
    }

    @Test
    void wrongTypesRefusedValuesAndTrailingBytesAreUndecodable() {
        assertThat(CODEC.decode(new byte[] {LEAF, 2})).isEqualTo(new Leaf(1));
        assertUndecodable(LEAF, 1);
        assertUndecodable(LEAF, 2, 0);
        assertUndecodable(1, 0);
        assertUndecodable(99);
        assertUndecodable(COLOUR, 0);
        assertUndecodable(BRANCH, 1, SPARSE, 0, 0, 0, 0, 0);
        assertUndecodable(BULK, 0, 0, 0, 0, COLOUR, 2);
    }

    @Test
    void nestingIsBoundedAndTheCodecRecovers() {
        assertUndecodable(
                IntStream.range(0, 200_000).map(i -> i % 2 == 0 ? BRANCH : 1).toArray());
        Tree deepest = new Leaf(0);
        for (int depth = 1; depth < Codec.MAX_DEPTH; depth++) {
            deepest = new Branch(List.of(deepest));
        }
        Tree tooDeep = new Branch(List.of(deepest));
        assertThatThrownBy(() -> CODEC.encode(tooDeep)).isInstanceOf(IllegalArgumentException.class);
        assertThat(CODEC.decode(CODEC.encode(deepest))).isEqualTo(deepest);
    }

    @Test
    void everyTruncationIsUndecodableAndNoMutationDoesWorse() {
        byte[] valid = CODEC.encode(SAMPLE);
        int refused = 0;
        for (int at = 0; at < valid.length; at++) {
            int length = at;
            assertThatThrownBy(() -> CODEC.decode(valid, 0, length)).isInstanceOf(UndecodableException.class);
            for (int value = 0; value < 256; value++) {
                byte[] mutant = valid.clone();
                mutant[at] = (byte) value;
                try {
                    CODEC.decode(mutant);
                } catch (UndecodableException e) {
                    refused++;
                }
            }
        }
        assertThat(refused).isPositive();
    }

    @Test
    void whatCannotCrossIsNamed() {
        assertThatThrownBy(() -> new Codec(Schema.of(32, Unfit.class))).hasMessageContainingAll("Unfit", "Map");
        assertThatThrownBy(() -> CODEC.encode(new Unfit(Map.of()))).hasMessageContaining("not in the schema");
        assertThatThrownBy(
                        () -> CODEC.encode(new Sparse(null, new byte[Connection.MAX_MESSAGE_BYTES], null, null, null)))
                .hasMessageContaining("over the limit");
    }

    private static void assertUndecodable(int... values) {
        byte[] bytes = new byte[values.length];
        for (int i = 0; i < values.length; i++) {
            bytes[i] = (byte) values[i];
        }
        assertThatThrownBy(() -> CODEC.decode(bytes)).isInstanceOf(UndecodableException.class);
    }
}
