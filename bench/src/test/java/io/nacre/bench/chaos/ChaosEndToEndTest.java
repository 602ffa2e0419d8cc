package io.nacre.bench.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.ObjectVersion;
import io.nacre.protocol.object.Version;
import io.nacre.tools.Osdctl;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class ChaosEndToEndTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    @Test
    void losesNothingUnderAFewFaults() {
        int exit = osdctl("bench", "chaos", "--faults", "3", "--seed", "2", "--mons", "1", "--json");

        assertThat(exit).as(err.toString(StandardCharsets.UTF_8)).isZero();
        assertThat(out.toString(StandardCharsets.UTF_8))
                .contains("\"violations\":[]")
                .containsPattern("\"kill_osd\":[1-9]")
                .containsPattern("\"written\":[1-9]")
                .containsPattern("\"merkle\":[1-9]")
                .containsPattern("\"copies_compared\":[45]\\d{3},");
    }

    @Test
    void refusesACountOutOfRange() {
        assertThat(osdctl("bench", "chaos", "--faults", "-1")).isEqualTo(2);
        assertThat(err.toString(StandardCharsets.UTF_8)).contains("--faults cannot be -1; use 0 to");
    }

    @Test
    void tellsEachWayInWhichACopyCanDiffer() {
        ExpectedContents expected = new ExpectedContents("p");
        expected.put("a", new ObjectVersion(1, 2), new byte[] {1, 2});

        assertThat(expected.difference("a", new Version(1, 2), new byte[] {1, 2}))
                .isEmpty();
        assertThat(expected.difference("a", new Version(1, 2), new byte[] {1, 3}))
                .contains("p/a differs at byte 1");
        assertThat(expected.difference("a", new Version(1, 1), new byte[] {1, 2}))
                .contains("p/a has version 1.1, not 1.2");
        assertThat(expected.difference("b", new Version(1, 2), new byte[0])).contains("p/b should not exist");
    }

    private int osdctl(String... args) {
        return Osdctl.run(InputStream.nullInputStream(), out, err, args);
    }
}
