package io.nacre.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A fixture that a later build wrote again would no longer show that the release's stores open. */
class ReleasedFixtureTest {
    private static final Path FIXTURES = Path.of("src/test/fixtures");

    @ParameterizedTest
    @CsvSource("0.1.zip, a9255185a061f4cd25cfecd3f846d9618f93657aceef94ba1b029ac261d97d01")
    void isAsItWasReleased(String name, String sha256) throws Exception {
        byte[] digest = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(FIXTURES.resolve(name)));
        assertThat(HexFormat.of().formatHex(digest))
                .as("%s has changed since its release; restore it from git, and add a fixture under a new name", name)
                .isEqualTo(sha256);
    }

    @Test
    void theScriptReplacesNone(@TempDir Path dir) throws Exception {
        Path script = Files.copy(FIXTURES.resolve("make"), dir.resolve("make"));
        Path fixture = Files.writeString(dir.resolve("0.1.zip"), "released");

        Process make = new ProcessBuilder("sh", script.toString(), "0.1").start();

        assertThat(new String(make.getErrorStream().readAllBytes(), UTF_8)).contains("0.1.zip exists");
        assertThat(make.waitFor()).isEqualTo(1);
        assertThat(fixture).hasContent("released");
    }
}
