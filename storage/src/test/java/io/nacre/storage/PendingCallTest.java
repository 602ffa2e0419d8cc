package io.nacre.storage;

import static io.nacre.storage.Fixtures.COLUMNS;
import static io.nacre.storage.Fixtures.INDEX;
import static io.nacre.storage.Fixtures.await;
import static io.nacre.storage.Fixtures.batch;
import static io.nacre.storage.Fixtures.key;
import static io.nacre.storage.Fixtures.sync;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.RocksDB;

@Timeout(60)
class PendingCallTest {
    @TempDir
    Path dir;

    @Test
    void callsThatHaveReturnedAreNoStall() throws Exception {
        try (var store = Fixtures.open(dir)) {
            List<Runnable> calls = List.of(
                    () -> store.write(batch(1)),
                    () -> sync(store),
                    () -> store.get(INDEX, key(1)),
                    () -> store.getAll(INDEX, List.of(key(1))),
                    () -> store.scan(INDEX, key(0), key(9)).next(),
                    store::space,
                    store::congested,
                    store::close);
            for (Runnable call : calls) {
                call.run();
                await(() -> store.stall().isEmpty());
            }
        }
    }

    /** The next log file is a pipe that nobody reads, so the sync hangs in it, and the writer behind the sync. */
    @Test
    void aWriteBehindAStuckSyncShowsAsThatSync() throws Exception {
        Path wal = dir.resolve("wal");
        Path pipe = dir.resolve("pipe");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        try (var store =
                RocksStore.open(dir.resolve("db"), COLUMNS, RocksStore.Settings.MONITOR.withWalDir(wal), () -> {})) {
            for (Path log : Fixtures.nextFiles(wal, ".log")) {
                Files.createSymbolicLink(log, pipe);
            }
            var write = new FutureTask<>(() -> store.write(large(512)), true);
            var writer = new Thread(write);
            // Opened at both ends, since either alone waits for the other. Closing it fails the calls that hang.
            var ends = new RandomAccessFile(pipe.toFile(), "rw");
            try (ends) {
                store.write(large(5000)); // Fills the memtable, so the next write starts a new log.
                store.write(large(256));
                store.sync(() -> {});
                store.poll();
                ends.readFully(new byte[1024]);
                writer.start();
                await(() -> Stream.of(writer.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals(RocksDB.class.getName())));

                PendingCall stall = store.stall().orElseThrow();
                assertThat(stall).isEqualTo(new PendingCall("sync", wal, stall.nanos()));
                await(() -> store.stall().orElseThrow().nanos() > stall.nanos());
            }
            assertThatThrownBy(write::get).hasCauseInstanceOf(StorageException.class);
            assertThatThrownBy(store::close).hasMessageContaining("cannot close");
        }
    }

    private static Batch large(int kibibytes) {
        return new Batch().put(Fixtures.BULK, key(0), new byte[kibibytes << 10]);
    }
}
