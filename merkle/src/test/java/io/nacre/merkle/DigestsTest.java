package io.nacre.merkle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class DigestsTest {
    @Test
    void nameHashIsXxh64() {
        assertThat(Digests.nameHash(new byte[0])).isEqualTo(0xEF46DB3751D8E999L);
        assertThat(Digests.nameHash("abc".getBytes(UTF_8))).isEqualTo(0x44BC2CF5AD770999L);
        assertThat(Digests.nameHash("Nobody inspects the spammish repetition".getBytes(UTF_8)))
                .isEqualTo(0xFBCEA83C8A378BF1L);
    }

    @Test
    void objectDigestNeverChanges() {
        long digest = Digests.object("photo".getBytes(UTF_8), 7, 0x1_0000_0002L, 1024, 0xE3069283);
        byte[] layout = HexFormat.ofDelimiter(" ")
                .parseHex(
                        "00 00 00 05 70 68 6f 74 6f 00 00 00 07 00 00 00 01 00 00 00 02 00 00 00 00 00 00 04 00 e3 06 92 83");
        assertThat(digest).isEqualTo(Digests.nameHash(layout)).isEqualTo(0xE77563F69C0D9052L);
        assertThat(Digests.object(new byte[0], 0, 0, 0, 0)).isEqualTo(0x0F4C009C9804EC77L);
    }
}
