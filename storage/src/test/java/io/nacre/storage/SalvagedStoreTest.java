package io.nacre.storage;

import static io.nacre.storage.Disks.FLUSH_BULK;
import static io.nacre.storage.Fixtures.BULK;
import static io.nacre.storage.Fixtures.COLUMNS;
import static io.nacre.storage.Fixtures.INDEX;
import static io.nacre.storage.Fixtures.files;
import static io.nacre.storage.Fixtures.key;
import static io.nacre.storage.Fixtures.value;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is left of damaged stores. */
@Timeout(60)
class SalvagedStoreTest {
    @TempDir
    Path home;

    private Disks a;
    private Disks b;

    @BeforeEach
    void name() {
        a = Disks.in(home.resolve("a"));
        b = Disks.in(home.resolve("b"));
    }

    @Test
    void aStoreThatWouldStartHasNoFindings() throws Exception {
        a.run(10);
        assertThat(salvage(a.crashAfter(10), BULK)).isEqualTo(new Left(20, List.of()));
    }

    @Test
    void theLogsAroundALostOneAreRead() throws Exception {
        a.crashAfter(35, FLUSH_BULK, 55);
        Files.delete(files(a.wal(), ".log").get(0));
        assertThat(salvage(a, BULK).values()).isEqualTo(90);
        assertThat(salvage(a, INDEX).values()).isEqualTo(55);
        assertThat(salvage(a, INDEX).findings()).first().asString().contains("Missing WAL");
    }

    @Test
    void anotherStoresLogIsNotRead() throws Exception {
        a.run(10);
        Left left = salvage(
                a.withWal(b.crashAfter(30, FLUSH_BULK, 30, FLUSH_BULK, 30).wal()), INDEX);
        assertThat(left.values()).isEqualTo(10);
        assertThat(left.findings()).singleElement().asString().contains("check the mounts");
    }

    @ParameterizedTest
    @CsvSource({"CURRENT,-1", "CURRENT,5", "MANIFEST,-1", "MANIFEST,0", "MANIFEST,300"})
    void everythingIsFoundWithoutTheManifest(String name, int keptBytes) throws Exception {
        a.run(10);
        a.run(10);
        a.crashAfter(10);
        // Once, so many files that the new manifest takes more than one block.
        for (int number = 1000; keptBytes == 0 && number < 2500; number++) {
            Files.createFile(a.db().resolve("%06d.blob".formatted(number)));
        }
        Path file = name.equals("CURRENT")
                ? a.db().resolve(name)
                : StoreFiles.MANIFEST.in(a.db()).lastEntry().getValue();
        Fixtures.cut(file, keptBytes);
        Left left = salvage(a, BULK);
        assertThat(left.values()).isEqualTo(30);
        assertThat(left.findings()).anyMatch(finding -> finding.contains("without it"));
    }

    @Test
    void withoutTheManifestTheNewestChangeStillWins() throws Exception {
        a.run(10);
        try (var store = RocksStore.open(a.db(), COLUMNS, a.settings(), () -> {})) {
            store.write(new Batch()
                    .deleteRange(BULK, key(0), key(5))
                    .delete(BULK, key(9))
                    .put(BULK, key(8), key(8)));
        }
        Files.delete(a.db().resolve("CURRENT"));
        try (var store = SalvagedStore.open(a.db(), COLUMNS, a.settings())) {
            assertThat(store.getAll(BULK, List.of(key(0), key(7), key(8), key(9))))
                    .containsExactly(null, value(7), key(8), null);
        }
    }

    @ParameterizedTest
    @CsvSource({".sst,-1", ".sst,100", ".blob,-1"})
    void aLostFileCostsOnlyWhatItHeld(String suffix, int keptBytes) throws Exception {
        a.run(10);
        a.run(20);
        List<Path> files = files(a.db(), suffix);
        Fixtures.cut(files.get(files.size() - 1), keptBytes);
        Left index = salvage(a, INDEX);
        assertThat(index.findings()).isNotEmpty();
        assertThat(List.of(index.values(), salvage(a, BULK).values())).containsExactlyInAnyOrder(30, 10);
    }

    private record Left(int values, List<String> findings) {}

    private static Left salvage(Disks disks, Column column) throws IOException {
        var before = disks.contents();
        Left left;
        try (var store = SalvagedStore.open(disks.db(), COLUMNS, disks.settings())) {
            left = new Left(
                    (int) IntStream.range(0, 100)
                            .filter(n -> holds(store, column, n))
                            .count(),
                    store.findings());
        }
        assertThat(disks.contents()).isEqualTo(before);
        return left;
    }

    private static boolean holds(KeyValueStore store, Column column, int n) {
        try {
            return Arrays.equals(store.get(column, key(n)), column.equals(BULK) ? value(n) : key(n));
        } catch (CorruptionException e) {
            assertThat(e).hasMessageContaining("/data/db/");
            return false;
        }
    }
}
