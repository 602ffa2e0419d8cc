package io.nacre.wire.auth;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Payload;
import io.nacre.wire.link.Security;
import java.util.List;
import org.junit.jupiter.api.Test;

class FrameKeysTest {
    private static final long NEXT_KEY = FrameKeys.FRAMES_PER_KEY;

    @Test
    void aKeyChangesBeforeItHasSealedTooMuch() {
        var keys = new FrameKeys(new byte[32]);
        assertThat(keys.forFrame(0)).isEqualTo(keys.forFrame(NEXT_KEY - 1));
        assertThat(List.of(keys.forFrame(0), keys.forFrame(NEXT_KEY), keys.forFrame(2 * NEXT_KEY)))
                .doesNotHaveDuplicates();
    }

    @Test
    void framesOpenAcrossAChangeOfKeyAndAfterAForgedNumber() {
        var connector = new GcmSession(new byte[32], new byte[8], true);
        var acceptor = new GcmSession(new byte[32], new byte[8], false);
        byte[] frame = new byte[1 + Security.TAG_BYTES];
        byte[] plain = new byte[1];
        for (long sequence = NEXT_KEY - 2; sequence < NEXT_KEY + 2; sequence++) {
            connector.seal(sequence, Payload.of(new byte[] {(byte) sequence}), frame, 0);
            assertThat(acceptor.open(sequence + NEXT_KEY, frame, 0, 1, plain, 0))
                    .isFalse();
            assertThat(acceptor.open(sequence, frame, 0, 1, plain, 0)).isTrue();
            assertThat(plain).containsExactly((byte) sequence);
        }
    }
}
