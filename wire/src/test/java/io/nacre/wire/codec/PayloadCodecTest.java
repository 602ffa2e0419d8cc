package io.nacre.wire.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Message;
import io.nacre.wire.Payload;
import io.nacre.wire.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PayloadCodecTest {
    record Parts(Payload large, Payload small, String after) implements Message {}

    private final Codec codec = new Codec(Schema.of(Schema.FIRST_ID, Parts.class));
    private final byte[] bytes = new byte[3 * Codec.MIN_SHARED_BYTES];
    private final Parts message =
            new Parts(Payload.of(bytes, 7, Codec.MIN_SHARED_BYTES), Payload.of(bytes, 1, 9), "end");

    PayloadCodecTest() {
        new SplittableRandom(1).nextBytes(bytes);
    }

    @Test
    void aLargePayloadIsEncodedWithoutACopy() {
        List<Payload> slices = new ArrayList<>();
        codec.encode(message, slices);
        assertThat(slices).hasSize(3);
        assertThat(slices.get(1)).isSameAs(message.large);
    }

    @Test
    void onlyALargePayloadOfAMessageWithItsOwnArrayIsASliceOfThat() {
        byte[] encoded = codec.encode(message);
        Parts kept = (Parts) codec.decode(encoded, 0, encoded.length, true);
        Parts copied = (Parts) codec.decode(encoded, 0, encoded.length, false);
        assertThat(kept).isEqualTo(copied).isEqualTo(message);
        assertThat(kept.large.array()).isSameAs(encoded);
        assertThat(kept.small.array()).isNotSameAs(encoded);
        assertThat(copied.large.array()).isNotSameAs(encoded);
    }
}
