package io.nacre.storage;

import static io.nacre.storage.Fixtures.BULK;
import static io.nacre.storage.Fixtures.COLUMNS;
import static io.nacre.storage.Fixtures.INDEX;
import static io.nacre.storage.Fixtures.key;
import static io.nacre.storage.Fixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** A daemon's directories, and what an operator or a crash may do to them. They hold {@link Fixtures#batch batches}. */
record Disks(Path data, @Nullable Path walDir) {
    /** In a script of {@link #crashAfter}: starts a new log file, and leaves the older one needed by one column. */
    static final int FLUSH_BULK = -1;

    static Disks in(Path home) {
        return new Disks(home.resolve("data"), home.resolve("wal"));
    }

    Disks withWal(@Nullable Path other) {
        return new Disks(data, other);
    }

    Path db() {
        return data.resolve("db");
    }

    Path wal() {
        return settings().walDirOr(db());
    }

    RocksStore.Settings settings() {
        return new RocksStore.Settings(1 << 20, 1 << 20, walDir, false);
    }

    ClaimedDirectory claim(StoreOwner owner) {
        return ClaimedDirectory.claim(data, DataDirectory.Kind.OSD, 2, COLUMNS, settings(), owner);
    }

    /** Starts, adds some batches and stops cleanly. Returns how many it found. */
    int run(int batches) {
        try (var directory = claim(StoreOwner.ANY);
                var store = directory.openStore(() -> {})) {
            int found = Fixtures.wholeBatches(store);
            for (int n = found; n < found + batches; n++) {
                store.write(Fixtures.batch(n));
            }
            return found;
        }
    }

    /** Starts, syncs each of these numbers of batches, and is killed. */
    Disks crashAfter(int... script) throws Exception {
        int found;
        String open;
        try (var directory = claim(StoreOwner.ANY);
                var store = directory.openStore(() -> {})) {
            found = Fixtures.wholeBatches(store);
            open = Files.readString(db().resolve(DeviceLabel.FILE));
        }
        Files.writeString(db().resolve(DeviceLabel.FILE), open);
        write(true, found, script);
        return this;
    }

    /** A store as release 0.1 left it, without labels or tracked logs: stopped cleanly, and then run by the script. */
    Disks ofFormat1(int flushed, int... script) throws Exception {
        Files.createDirectories(db());
        Files.writeString(data.resolve("nacre.lock"), "");
        Files.writeString(data.resolve("FORMAT"), "nacre osd 1\n");
        Files.createDirectories(wal());
        write(false, 0, flushed);
        write(false, flushed, script);
        return this;
    }

    private void write(boolean tracked, int first, int... script) throws RocksDBException, IOException {
        RocksStore.preload();
        List<ColumnFamilyHandle> families = new ArrayList<>();
        try (var rocksOptions = new RocksOptions(COLUMNS, settings(), WalReplayMode.WHOLE, false);
                var untracked = new DBOptions()
                        .setCreateIfMissing(true)
                        .setCreateMissingColumnFamilies(true)
                        .setWalDir(wal().toString());
                var db = RocksDB.open(
                        tracked ? rocksOptions.options() : untracked,
                        db().toString(),
                        rocksOptions.descriptors(),
                        families);
                var mark = new SyncMark(db());
                var options = new WriteOptions();
                var flush = new FlushOptions()) {
            ColumnFamilyHandle index = families.get(1 + COLUMNS.indexOf(INDEX));
            ColumnFamilyHandle bulk = families.get(1 + COLUMNS.indexOf(BULK));
            int n = first;
            for (int step : script) {
                if (step == FLUSH_BULK) {
                    db.flush(flush, bulk);
                }
                for (int end = n + step; n < end; n++) {
                    try (var batch = new WriteBatch()) {
                        batch.put(index, key(n), key(n));
                        batch.put(bulk, key(n), value(n));
                        db.write(options, batch);
                    }
                }
            }
            db.flushWal(true);
            mark.open(db.getLatestSequenceNumber());
        }
    }

    /** Twice, as a service manager would try it. */
    void assertRefused(String... words) throws IOException {
        Map<Path, ByteBuffer> before = contents();
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(() -> run(0))
                    .isInstanceOf(StorageException.class)
                    .hasMessageContainingAll(words);
        }
        assertThat(contents()).isEqualTo(before);
    }

    Map<Path, ByteBuffer> contents() throws IOException {
        Map<Path, ByteBuffer> contents = new TreeMap<>();
        for (Path root : Stream.of(data, wal()).filter(Files::exists).toList()) {
            try (Stream<Path> paths = Files.walk(root)) {
                for (Path path : paths.toList()) {
                    boolean empty = Files.isDirectory(path) || Files.size(path) == 0;
                    contents.put(path, ByteBuffer.wrap(empty ? new byte[0] : Files.readAllBytes(path)));
                }
            }
        }
        return contents;
    }

    Disks copyTo(Path home) throws IOException {
        Disks copy = in(home);
        copy(data, copy.data);
        if (walDir == null) {
            return copy.withWal(null);
        }
        copy(walDir, copy.wal());
        return copy;
    }

    static void swap(Path one, Path other) throws IOException {
        Path aside = Files.move(one, one.resolveSibling("aside"));
        Files.move(other, one);
        Files.move(aside, other);
    }

    /** As cp does it: lists the files, and then copies those that are still there. */
    private static void copy(Path from, Path to) throws IOException {
        Files.createDirectories(to);
        try (Stream<Path> files = Files.list(from)) {
            for (Path file : files.toList()) {
                Path target = to.resolve(file.getFileName());
                try {
                    if (Files.isDirectory(file)) {
                        copy(file, target);
                    } else if (file.toString().endsWith(".lock")) {
                        // Reading it would drop this process's lock.
                        Files.createFile(target);
                    } else {
                        Files.copy(file, target);
                    }
                } catch (NoSuchFileException e) {
                    Files.deleteIfExists(target);
                }
            }
        }
    }
}
