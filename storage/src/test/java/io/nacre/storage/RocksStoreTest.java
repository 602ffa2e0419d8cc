package io.nacre.storage;

import static io.nacre.storage.Fixtures.BULK;
import static io.nacre.storage.Fixtures.COLUMNS;
import static io.nacre.storage.Fixtures.INDEX;
import static io.nacre.storage.Fixtures.batch;
import static io.nacre.storage.Fixtures.files;
import static io.nacre.storage.Fixtures.flip;
import static io.nacre.storage.Fixtures.key;
import static io.nacre.storage.Fixtures.open;
import static io.nacre.storage.Fixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.util.Environment;

@Timeout(120)
class RocksStoreTest {
    @TempDir
    Path dir;

    @Test
    void aFinishedSyncWakesTheOwnerAndCallsBackInOrder() throws InterruptedException {
        var wakes = new Semaphore(0);
        List<Integer> durable = new ArrayList<>();
        try (var store = RocksStore.open(dir, COLUMNS, RocksStore.Settings.OSD, wakes::release)) {
            for (int n : List.of(1, 2, 3)) {
                store.write(batch(n));
                store.sync(() -> durable.add(n));
            }
            int ran = store.poll();
            wakes.acquire();
            assertThat(ran + store.poll()).isEqualTo(3);
            assertThat(durable).containsExactly(1, 2, 3);
            assertThat(store.congested()).isFalse();
        }
    }

    @Test
    void damagedFilesAreReportedAndNeverTakenForMissingKeys() throws IOException {
        try (var store = open(dir)) {
            IntStream.range(0, 1000).forEach(n -> store.write(batch(n)));
        }
        flip(files(dir, ".blob").get(0), 100);
        flip(files(dir, ".sst").get(0), 100);
        try (var store = open(dir)) {
            for (Column column : COLUMNS) {
                assertThatThrownBy(() -> store.get(column, key(0))).isInstanceOf(CorruptionException.class);
                assertThatThrownBy(() -> store.getAll(column, List.of(key(999), key(0))))
                        .isInstanceOf(CorruptionException.class);
                assertThatThrownBy(() -> store.scan(column, key(0), key(9))).isInstanceOf(CorruptionException.class);
                assertThat(store.get(column, key(999))).isNotNull();
            }
            store.write(batch(0));
            assertThat(store.get(BULK, key(0))).isEqualTo(value(0));
        }
    }

    @Test
    void aFailedWritePoisonsTheStore() throws IOException {
        Path wal = dir.resolve("wal");
        try (var store =
                RocksStore.open(dir.resolve("db"), COLUMNS, RocksStore.Settings.MONITOR.withWalDir(wal), () -> {})) {
            // The first full memtable needs a new log file, and finds no directory for it.
            Files.move(wal, dir.resolve("gone"));
            assertThatThrownBy(() -> IntStream.range(0, 20_000).forEach(n -> store.write(batch(n))))
                    .isExactlyInstanceOf(StorageException.class)
                    .hasMessageContaining("cannot write");
            Files.move(dir.resolve("gone"), wal);
            assertThatThrownBy(() -> store.write(batch(0))).hasMessageContaining("cannot write");
            assertThatThrownBy(() -> store.sync(() -> {})).hasMessageContaining("cannot write");
            assertThatThrownBy(store::poll).hasMessageContaining("cannot write");
        }
    }

    @Test
    void congestionShowsBeforeRocksDbDelaysAWriter() throws Exception {
        RocksStore.preload();
        var settings = new RocksStore.Settings(1 << 20, 1 << 20, null, false);
        try (var database = Database.open(dir, COLUMNS, settings, WalReplayMode.WHOLE)) {
            var congestion = new CongestionDetector(database, settings.memtableBytes(), new CallTimer());
            database.db().pauseBackgroundWork();
            for (int n = 0; !congestion.congested(); n++) {
                database.db().put(database.family(BULK).handle(), key(n), value(n));
                congestion.wrote(value(n).length);
                assertThat(database.db().getLongProperty("rocksdb.actual-delayed-write-rate"))
                        .isZero();
            }
            database.db().continueBackgroundWork();
            while (congestion.congested()) {
                Thread.sleep(5);
            }
        }
    }

    @Test
    void blobGarbageBehindOlderLiveFilesIsCollected() throws Exception {
        // Each close makes one blob file. The two oldest stay live, and most of each later one is deleted.
        for (int file = 0; file < 4; file++) {
            try (var store = open(dir)) {
                for (int n = file; n < (file < 2 ? 400 : 4000); n += 4) {
                    store.write(batch(n));
                }
                if (file == 3) {
                    store.write(new Batch().deleteRange(BULK, key(400), key(4000)));
                }
            }
        }
        try (var store = open(dir)) {
            while (blobBytes() > 500 * 1024) {
                Thread.sleep(20);
            }
            IntStream.range(0, 400)
                    .forEach(n -> assertThat(store.get(BULK, key(n))).isEqualTo(value(n)));
        }
    }

    @Test
    void readOnlyReadsAndChangesNoFile() throws IOException {
        try (var store = open(dir)) {
            store.write(batch(1));
        }
        List<Path> before = files(dir, "");
        try (var store = RocksStore.open(dir, COLUMNS, RocksStore.Settings.OSD.asReadOnly(), () -> {})) {
            assertThat(store.get(BULK, key(1))).isEqualTo(value(1));
            assertThatThrownBy(() -> store.write(batch(2))).hasMessageContaining("read-only");
        }
        assertThat(files(dir, "")).isEqualTo(before);
    }

    @Test
    void useAfterCloseThrows() {
        var store = open(dir);
        store.write(batch(1));
        Cursor cursor = store.scan(INDEX, key(0), key(9));
        store.close();
        assertThatThrownBy(cursor::key).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> store.get(INDEX, key(1))).hasMessageContaining("closed");
    }

    @Test
    void aDamagedCopyOfTheLibraryIsReplaced() throws IOException {
        var library = RocksStore.class.getResource("/" + Environment.getJniLibraryFileName("rocksdb"));
        Path cache = NativeLibrary.cache(library, dir.resolve("cache"));
        Path file = files(cache, Environment.getJniLibraryExtension()).get(0);
        Path good = Files.copy(file, dir.resolve("good"));
        flip(file, 1_000_000);
        NativeLibrary.cache(library, dir.resolve("cache"));
        assertThat(Files.mismatch(file, good)).isEqualTo(-1);
    }

    private long blobBytes() throws IOException {
        return files(dir, ".blob").stream()
                .mapToLong(file -> file.toFile().length())
                .sum();
    }
}
