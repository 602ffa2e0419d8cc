package io.nacre.protocol.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    @ParameterizedTest
    @CsvSource({"4096,4096", "4k,4096", "4KiB,4096", "1.5 MiB,1572864", "' 2gb ',2147483648", "0,0", "7 B,7"})
    void sizesParse(String text, long bytes) {
        assertThat(Sizes.parse(text)).isEqualTo(bytes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "k", "-1", "1.5", "1e3", "4 x", "4,096", "9999999 PiB"})
    void badSizesAreRefusedWithARemedy(String text) {
        assertThatThrownBy(() -> Sizes.parse(text))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("; ");
    }

    @Test
    void sizesFormat() {
        assertThat(Stream.of(0L, 1023L, 1024L, 1572864L).map(Sizes::format))
                .containsExactly("0 B", "1023 B", "1 KiB", "1.5 MiB");
    }

    @ParameterizedTest
    @CsvSource({
        "pgs,0",
        "pgs,3",
        "pgs,8192",
        "pgs,-2147483648",
        "size,0",
        "size,x",
        "min-size,4",
        "tree-height,25",
        "tree-height,-1",
        "log-entries,-1",
        "backfill,log",
        "chunk-size,1k",
        "chunk-size,4097g",
        "colour,red"
    })
    void badPoolSettingsNameTheirKey(String key, String text) {
        assertThatThrownBy(() -> PoolSettings.DEFAULTS.with(key, text))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(key);
    }

    @Test
    void minSizeFollowsSizeUnlessItWasChosen() {
        assertThat(PoolSettings.DEFAULTS.with("size", "1").minSize()).isEqualTo(1);
        assertThat(PoolSettings.DEFAULTS.with("size", "5").minSize()).isEqualTo(3);
        assertThat(PoolSettings.DEFAULTS.with("min-size", "1").with("size", "5").minSize())
                .isEqualTo(1);
        assertThat(PoolSettings.DEFAULTS
                        .with(new TreeMap<>(Map.of("min-size", "4", "size", "5")))
                        .minSize())
                .isEqualTo(4);
    }

    @Test
    void namesAreBoundedAndQuotedHarmlessly() {
        assertThat(List.of("photos", "mon.0", "фото_2", "x".repeat(64))).allMatch(Names::isValid);
        assertThat(List.of("", "..", "-p", "a/b", "a b", "a\n", "x".repeat(65))).noneMatch(Names::isValid);
        assertThat(Names.quote("a\u001b[0m")).isEqualTo("'a?[0m'");
    }
}
