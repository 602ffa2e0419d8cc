package io.nacre.client.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.client.NacreException;
import io.nacre.wire.Address;
import io.nacre.wire.host.Transport;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
    private static final ClusterConfig CONFIG = new ClusterConfig(
            -2,
            Path.of("key"),
            List.of(new Address("127.0.0.1", 7000), new Address("::1", 7001)),
            List.of(
                    new DaemonConfig("mon.0", new Address("127.0.0.1", 7000), Path.of("mon.0"), "é\"\\😀", null),
                    new DaemonConfig("osd.0", new Address("127.0.0.1", 7002), Path.of("osd.0"), "b", Path.of("wal"))));

    @TempDir
    Path dir;

    private Path file;

    @BeforeEach
    void write() throws IOException {
        ConfigFile.write(dir, CONFIG);
        file = dir.resolve(ConfigFile.NAME);
    }

    @Test
    void readsWhatItWrote() {
        assertThat(ConfigFile.read(dir)).isEqualTo(CONFIG);
    }

    @Test
    void keepsTheTransportWhenItsMembersChange() throws IOException {
        Files.writeString(file, "transport = ' TCP'\n" + Files.readString(file));
        ConfigFile.write(dir, ConfigFile.read(dir).withMembers(CONFIG.monitors(), List.of()));
        assertThat(ConfigFile.read(dir).transport()).isEqualTo(Transport.TCP);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
    void readsTheFileAsWindowsSavesIt(String charset) throws IOException {
        Files.writeString(file, "\uFEFF" + Files.readString(file).replace("\n", "\r\n"), Charset.forName(charset));
        assertThat(ConfigFile.read(dir)).isEqualTo(CONFIG);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1572864", "1_572_864", "'1.5 MiB'", "\"1536k\""})
    void readsACapacityWithOrWithoutQuotes(String value) throws IOException {
        Files.writeString(file, Files.readString(file) + "capacity = " + value);
        assertThat(ConfigFile.read(dir).daemons().get(1).capacity()).isEqualTo(3 << 19);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            monitors | moniters | line 3: unknown key 'moniters'; did you mean 'monitors'?
            key-file | transport | 'key' is not a transport; write "aeron" or "tcp"
            wal-dir | wal_dir | did you mean 'wal-dir'?
            name = "mon.0" | # none | line 7: [[daemon]] number 1 lacks 'name'
            "wal" | "fast\\new" | 'wal-dir' holds a control character
            :7002 | :70002 | is not an address
            :7002 | :7000 | is taken by mon.0
            "wal" | "./mon.0" | is taken by mon.0
            "fffffffffffffffe" | 12 | line 1: 'cluster-id' needs text in quotes
            :7002               | :8000          | mon.0 would serve HTTP at 127.0.0.1:8000, whose port is taken by osd.0
            wal-dir             | http           | from 1 to 65535, or "off"
            name = "osd.0" | name = "disk" | write osd.N or mon.N
            key-file = | key-file | line 2, column
            """)
    void namesTheMistake(String right, String wrong, String message) throws IOException {
        Files.writeString(file, Files.readString(file).replace(right, wrong));
        assertRefused(message);
    }

    @Test
    void httpIsOnLoopbackUnlessMovedOrOff() throws IOException {
        assertThat(ConfigFile.read(dir).daemons().get(1).httpUrl()).isEqualTo("http://127.0.0.1:8002");
        assertThat(DaemonConfig.defaultHttp(new Address("store-1", 65_000))).hasToString("127.0.0.1:64000");
        List<DaemonConfig> daemons = List.of(
                CONFIG.daemons().get(0).withHttp(null), CONFIG.daemons().get(1).withHttp(new Address("::1", 80)));
        ConfigFile.write(dir, new ClusterConfig(1, CONFIG.keyFile(), CONFIG.monitors(), daemons));
        assertThat(ConfigFile.read(dir).daemons()).isEqualTo(daemons);
    }

    @Test
    void refusesALegacyCodePage() throws IOException {
        Files.writeString(file, "\n# é\n", StandardCharsets.ISO_8859_1);
        assertRefused("line 2: not UTF-8 text");
    }

    @Test
    void refusesAControlCharacterInAComment() throws IOException {
        Files.writeString(file, "\n[[daemon]] # one" + (char) 0x0e + "name = \"mon.0\"\n");
        assertRefused("line 2: the control character U+000E");
    }

    @Test
    void refusesAHugeFile() throws IOException {
        Files.write(file, new byte[2 << 20]);
        assertRefused("is larger than");
    }

    private void assertRefused(String message) {
        assertThatThrownBy(() -> ConfigFile.read(dir))
                .isInstanceOf(NacreException.InvalidInput.class)
                .hasMessageContaining(message);
    }
}
