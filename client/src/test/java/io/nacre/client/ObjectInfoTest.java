package io.nacre.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ObjectInfoTest {
    @Test
    void whatAProgramRebuildsWithoutTheTimeEqualsWhatTheClusterGave() {
        var version = new ObjectVersion(1, 2);
        var given = new ObjectInfo("a", 3, version, 4, Map.of("k", "v"), Instant.ofEpochMilli(5));
        assertThat(new ObjectInfo("a", 3, version, 4, Map.of("k", "v")))
                .isEqualTo(given)
                .hasSameHashCodeAs(given);
        assertThat(new ObjectInfo("a", 3, new ObjectVersion(1, 3), 4, Map.of("k", "v"), given.modified()))
                .isNotEqualTo(given);
    }
}
