package io.nacre.merkle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CrcTest {
    @Property(tries = 200, seed = "1")
    void compositionAgreesWithTheJdk(@ForAll long seed, @ForAll boolean castagnoli) {
        var random = new Random(seed);
        Crc crc = castagnoli ? Crc.CRC32C : Crc.CRC32;
        Checksum jdk = castagnoli ? new CRC32C() : new CRC32();
        byte[] a = bytes(random, random.nextInt(1 << random.nextInt(18)));
        byte[] b = bytes(random, random.nextInt(1 << random.nextInt(18)));
        byte[] c = bytes(random, b.length);
        int both = of(jdk, a, b);

        assertThat(crc.concat(of(jdk, a), of(jdk, b), b.length)).isEqualTo(both);
        assertThat(crc.appender(b.length).append(of(jdk, a), of(jdk, b))).isEqualTo(both);
        assertThat(crc.suffix(of(jdk, a), both, b.length)).isEqualTo(of(jdk, b));
        assertThat(crc.replace(of(jdk, a, b, a), of(jdk, b), of(jdk, c), a.length))
                .isEqualTo(of(jdk, a, c, a));
        assertThat(crc.ofZeros(a.length)).isEqualTo(of(jdk, new byte[a.length]));
    }

    @Test
    void lengthsBeyondFourGibibytesAgreeWithTheJdk() {
        byte[][] parts = new byte[4099][];
        Arrays.fill(parts, new byte[1 << 20]);
        assertThat(Crc.CRC32C.ofZeros(4099L << 20)).isEqualTo(of(new CRC32C(), parts));
    }

    @Test
    void refusesNegativeLengthsAndUnreflectedPolynomials() {
        assertThatThrownBy(() -> Crc.CRC32.concat(0, 0, -1)).hasMessageContaining("negative");
        assertThatThrownBy(() -> new Crc(0x04C11DB7)).hasMessageContaining("reverse its bits");
    }

    private static byte[] bytes(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private static int of(Checksum checksum, byte[]... parts) {
        checksum.reset();
        for (byte[] part : parts) {
            checksum.update(part);
        }
        return (int) checksum.getValue();
    }
}
