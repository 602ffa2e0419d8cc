package io.nacre.wire.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.wire.Role;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyTest {
    private final Key key = Key.generate();

    @TempDir
    Path directory;

    @Test
    void aKeyYieldsOnlyLowerRoles() {
        Key client = key.derive(Role.CLIENT);
        Key admin = key.derive(Role.ADMIN);
        assertThat(admin.derive(Role.CLIENT).secret()).isEqualTo(client.secret());
        assertThat(client.secret()).isNotEqualTo(admin.secret()).isNotEqualTo(key.secret());
        assertThatThrownBy(() -> client.derive(Role.ADMIN)).isInstanceOf(IllegalArgumentException.class);
        assertThat(key).hasToString("DAEMON key");
    }

    @Test
    void aFileIsPrivateAndNeverReplaced() throws IOException {
        Path file = directory.resolve("key");
        key.derive(Role.ADMIN).write(file);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThatThrownBy(() -> Key.generate().write(file)).hasMessageContaining("already exists");
        assertThat(Key.read(file)).usingRecursiveComparison().isEqualTo(key.derive(Role.ADMIN));

        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
        assertThatThrownBy(() -> Key.read(file)).hasMessageContaining("chmod 600");
    }

    @Test
    void aFileSurvivesAnEditor() throws IOException {
        Path file = directory.resolve("key");
        key.write(file);
        String edited = "# ours\r\n\r\n " + Files.readString(file).strip().replace(" ", " \t") + " \r\n";
        for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            for (String mark : List.of("", "\ufeff")) {
                Files.writeString(file, mark + edited, charset);
                assertThat(Key.read(file).secret()).isEqualTo(key.secret());
            }
        }
    }

    @Test
    void aBadFileIsNamedButNotQuoted() throws IOException {
        Path file = directory.resolve("key");
        assertThatThrownBy(() -> Key.read(file)).hasMessageContaining("does not exist");
        assertThatThrownBy(() -> Key.read(directory)).hasMessageContaining("not a regular file");
        key.write(file);
        String cut = Files.readString(file).substring(0, 60);
        Files.writeString(file, cut);
        assertThatThrownBy(() -> Key.read(file))
                .isInstanceOf(KeyFileException.class)
                .hasMessageContaining(file.toString())
                .hasMessageNotContaining(cut.substring(30));
    }
}
