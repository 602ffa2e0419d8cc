package io.nacre.storage;

import static io.nacre.storage.Fixtures.BULK;
import static io.nacre.storage.Fixtures.await;
import static io.nacre.storage.Fixtures.batch;
import static io.nacre.storage.Fixtures.files;
import static io.nacre.storage.Fixtures.key;
import static io.nacre.storage.Fixtures.open;
import static io.nacre.storage.Fixtures.value;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class GarbageCollectorTest {
    private static final int VALUES = 12_000;

    @TempDir
    Path dir;

    /** The four stores run side by side, since each takes 5 s to count as idle. */
    @Test
    void anIdleStoreGivesBackWhatWasDeletedButRewritesNothingForALittle() throws Exception {
        for (String name : List.of("little", "keys", "range", "reopened")) {
            try (var store = open(dir.resolve(name))) {
                IntStream.range(0, VALUES).forEach(n -> store.write(batch(n)));
            }
        }
        try (var store = open(dir.resolve("reopened"))) {
            store.write(new Batch().deleteRange(BULK, key(0), key(VALUES)));
        }
        List<Path> untouched = files(dir.resolve("little"), ".blob");
        try (var little = open(dir.resolve("little"));
                var keys = open(dir.resolve("keys"));
                var range = open(dir.resolve("range"));
                var reopened = open(dir.resolve("reopened"))) {
            IntStream.range(0, VALUES / 100).forEach(n -> little.write(new Batch().delete(BULK, key(100 * n))));
            IntStream.range(0, VALUES / 2).forEach(n -> keys.write(new Batch().delete(BULK, key(2 * n))));
            range.write(new Batch().deleteRange(BULK, key(0), key(VALUES)));
            List.of(little, keys, range, reopened).forEach(Fixtures::sync);

            await(() -> blobBytes("range") == 0 && blobBytes("reopened") == 0);
            await(() -> blobBytes("keys") < 0.6 * VALUES * value(0).length);
            IntStream.range(0, VALUES)
                    .forEach(n -> assertThat(keys.get(BULK, key(n))).isEqualTo(n % 2 == 0 ? null : value(n)));
            assertThat(files(dir.resolve("little"), ".blob")).isEqualTo(untouched);
        }
    }

    @Test
    void theBallastShrinksWithTheStore() throws IOException {
        var ballast = new Ballast(dir);
        ballast.growTowards(32 << 20);
        ballast.growTowards(32 << 20);
        ballast.shrinkTo(16 << 20);
        assertThat(ballast.bytes()).isEqualTo(32 << 20);
        ballast.shrinkTo(1 << 20);
        assertThat(ballast.bytes()).isEqualTo(1 << 20);
    }

    private long blobBytes(String store) throws IOException {
        return files(dir.resolve(store), ".blob").stream()
                .mapToLong(file -> file.toFile().length())
                .sum();
    }
}
