package io.nacre.wire.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import org.junit.jupiter.api.Test;

class PacketSizeTest {
    @Test
    void packetsFitTheLinkAndOnlyNeighboursGetJumboFrames() {
        assertThat(PacketSize.fitting(1500, true)).isEqualTo(1440);
        assertThat(PacketSize.fitting(1500, false)).isEqualTo(1408);
        assertThat(PacketSize.fitting(9000, true)).isEqualTo(8928);
        assertThat(PacketSize.fitting(9000, false)).isEqualTo(1408);
        assertThat(PacketSize.fitting(1280, false)).isEqualTo(1216);
        assertThat(PacketSize.usable(0)).isEqualTo(PacketSize.MIN);
        assertThat(PacketSize.usable(0xffff)).isEqualTo(PacketSize.LOOPBACK);
    }

    @Test
    void aSubnetEndsWithinAByte() throws UnknownHostException {
        InetAddress own = InetAddress.getByAddress(new byte[] {10, 0, 2, 1});
        assertThat(PacketSize.sharePrefix(own, InetAddress.getByAddress(new byte[] {10, 0, 3, -1}), 23))
                .isTrue();
        assertThat(PacketSize.sharePrefix(own, InetAddress.getByAddress(new byte[] {10, 0, 3, -1}), 24))
                .isFalse();
        assertThat(PacketSize.sharePrefix(own, InetAddress.getByAddress(new byte[16]), 0))
                .isFalse();
    }
}
