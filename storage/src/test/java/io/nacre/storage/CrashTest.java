package io.nacre.storage;

import static io.nacre.storage.Fixtures.COLUMNS;
import static io.nacre.storage.Fixtures.batch;
import static io.nacre.storage.Fixtures.files;
import static io.nacre.storage.Fixtures.flip;
import static io.nacre.storage.Fixtures.key;
import static io.nacre.storage.Fixtures.open;
import static io.nacre.storage.Fixtures.sync;
import static io.nacre.storage.Fixtures.wholeBatches;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class CrashTest {
    @TempDir
    Path temp;

    /** Writes numbered batches without end, and prints each number once it is durable. */
    static final class Writer {
        public static void main(String[] args) {
            try (var directory = DataDirectory.openOrCreate(Path.of(args[0]), DataDirectory.Kind.OSD, 1);
                    var store = RocksStore.open(
                            directory.db(),
                            COLUMNS,
                            new RocksStore.Settings(1 << 20, 1 << 19, null, false),
                            () -> {})) {
                for (int n = 0; !System.out.checkError(); n++) {
                    int written = n;
                    store.write(batch(n));
                    store.sync(() -> System.out.println(written));
                    store.poll();
                }
            }
        }
    }

    @Test
    void aKilledProcessKeepsEverySyncedBatchAndLeavesNoTemporaryFile() throws Exception {
        Path dir = temp.resolve("osd");
        Path tmp = Files.createDirectory(temp.resolve("tmp"));
        var builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Djava.io.tmpdir=" + tmp,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Writer.class.getName(),
                        dir.toString())
                .redirectError(temp.resolve("stderr").toFile());
        // No cache can be made under a file, so the child falls back to a temporary copy of the library.
        builder.environment()
                .put("XDG_CACHE_HOME", Files.createFile(temp.resolve("file")).toString());
        Path noCache = Files.createFile(tmp.resolve("nacre-cache-" + System.getProperty("user.name")));
        Process child = builder.start();
        int synced = -1;
        try (var lines = child.inputReader(StandardCharsets.US_ASCII)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                synced = Integer.parseInt(line);
                if (synced == 0) {
                    assertThatThrownBy(() -> DataDirectory.openToRead(dir, DataDirectory.Kind.OSD, 1))
                            .hasMessageContaining("in use");
                } else if (synced == 3000) {
                    // Unlike Process's own method, this leaves the pipe open for the lines still in it.
                    child.toHandle().destroyForcibly();
                }
            }
        } finally {
            child.destroyForcibly().waitFor();
        }

        assertThat(synced).as(Files.readString(temp.resolve("stderr"))).isGreaterThanOrEqualTo(3000);
        assertThat(tmp.toFile().listFiles()).containsExactly(noCache.toFile());
        try (var directory = DataDirectory.openToRead(dir, DataDirectory.Kind.OSD, 1);
                var store = open(directory.db())) {
            assertThat(wholeBatches(store)).isGreaterThan(synced);
        }
    }

    @Test
    void aFlippedByteInTheSyncedLogRefusesEveryOpenUntilItIsRestored() throws IOException {
        Path image = crashImage();
        Path wal = files(image, ".log").get(0);
        flip(wal, 50_000);
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(() -> open(image))
                    .isInstanceOf(CorruptionException.class)
                    .hasMessageContaining("had synced 200");
        }
        flip(wal, 50_000);
        try (var store = open(image)) {
            assertThat(wholeBatches(store)).isEqualTo(100);
        }
    }

    @Test
    void aShortenedLogRefusesEveryOpen() throws IOException {
        Path image = crashImage();
        Path wal = files(image, ".log").get(0);
        Files.write(wal, Arrays.copyOf(Files.readAllBytes(wal), 50_000));
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(() -> open(image)).isInstanceOf(CorruptionException.class);
        }
    }

    @Test
    void garbageAfterTheLastSyncIsDropped() throws IOException {
        Path image = crashImage();
        byte[] badRecord = {1, 2, 3, 4, 2, 0, 1, 9, 9, 9, 9};
        Files.write(files(image, ".log").get(0), badRecord, StandardOpenOption.APPEND);
        try (var store = open(image)) {
            assertThat(wholeBatches(store)).isEqualTo(100);
        }
    }

    @Test
    void aScatteredColumnComesBackFromTheLogWithItsLatestValuesInOrder() throws IOException {
        Column scattered = new Column("scattered", Column.Use.SCATTERED);
        var expected = new TreeMap<Integer, Integer>();
        var random = new SplittableRandom(1);
        Path image;
        try (var store =
                RocksStore.open(temp.resolve("live"), List.of(scattered), RocksStore.Settings.MONITOR, () -> {})) {
            for (int n = 0; n < 3000; n++) {
                int at = random.nextInt(500);
                if (n % 20 == 0) {
                    store.write(new Batch().deleteRange(scattered, key(at), key(at + 9)));
                    expected.subMap(at, at + 9).clear();
                } else {
                    store.write(new Batch().put(scattered, key(at), key(n)));
                    expected.put(at, n);
                }
            }
            assertThat(numbers(store, scattered)).containsExactlyEntriesOf(expected);
            sync(store);
            image = copyOfLive();
        }
        assertThat(files(image, ".sst")).isEmpty();

        for (var settings : List.of(RocksStore.Settings.MONITOR.asReadOnly(), RocksStore.Settings.MONITOR)) {
            try (var store = RocksStore.open(image, List.of(scattered), settings, () -> {})) {
                assertThat(numbers(store, scattered)).containsExactlyEntriesOf(expected);
            }
        }
    }

    private static Map<Integer, Integer> numbers(KeyValueStore store, Column column) {
        var found = new LinkedHashMap<Integer, Integer>();
        try (Cursor cursor = store.scan(column, key(0), key(500))) {
            for (; cursor.valid(); cursor.next()) {
                found.put(
                        ByteBuffer.wrap(cursor.key()).getInt(),
                        ByteBuffer.wrap(cursor.value()).getInt());
            }
        }
        return found;
    }

    @Test
    void aStoreWithoutItsCurrentFileDoesNotComeBackEmpty() throws IOException {
        Path image = crashImage();
        Files.delete(image.resolve("CURRENT"));
        assertThatThrownBy(() -> open(image)).isInstanceOf(StorageException.class);
        assertThat(image.resolve("CURRENT")).doesNotExist();
    }

    /** The files of a store that is still open, with 100 synced batches in its log. */
    private Path crashImage() throws IOException {
        try (var store = open(temp.resolve("live"))) {
            IntStream.range(0, 100).forEach(n -> store.write(batch(n)));
            sync(store);
            return copyOfLive();
        }
    }

    private Path copyOfLive() throws IOException {
        Path image = Files.createDirectory(temp.resolve("image"));
        for (Path file : files(temp.resolve("live"), "")) {
            Files.copy(file, image.resolve(file.getFileName()));
        }
        return image;
    }
}
