package io.nacre.storage;

import static io.nacre.storage.Fixtures.COLUMNS;
import static io.nacre.storage.Fixtures.INDEX;
import static io.nacre.storage.Fixtures.await;
import static io.nacre.storage.Fixtures.key;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.FlushOptions;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.RocksDBException;

@Timeout(30)
class CongestionDetectorTest {
    private static final long MEMTABLE_BYTES = 1 << 20;

    @TempDir
    Path dir;

    private Database database;
    private ColumnFamilyHandle index;
    private CongestionDetector congestion;

    @BeforeEach
    void fallBehind() throws Exception {
        database = Database.open(dir, COLUMNS, RocksStore.Settings.MONITOR, WalReplayMode.WHOLE);
        index = database.family(INDEX).handle();
        congestion = new CongestionDetector(database, MEMTABLE_BYTES, new CallTimer());
        compact(false);
        try (var flush = new FlushOptions()) {
            for (int i = 0; i < RocksOptions.SLOWDOWN_LEVEL0_FILES / 2; i++) {
                write();
                database.db().flush(flush, index);
            }
        }
        assertThat(congestion.congested()).isTrue();
    }

    @AfterEach
    void close() throws Exception {
        try {
            database.close();
        } catch (RocksDBException e) {
            assertThat(e).hasMessageContaining(".sst");
        }
    }

    @Test
    void backPressureReturnsAfterACompactionFoundTheDiskFull() throws Exception {
        failOneCompaction(Path.of("/dev/full"));
        await(() -> !congestion.congested());

        write();

        assertThat(congestion.congested()).isTrue();
    }

    @Test
    void aFatalErrorIsLeftForTheNextWriteToMeet() throws Exception {
        failOneCompaction(dir.resolve("no/such/directory"));
        await(() -> !congestion.congested());

        assertThatThrownBy(this::write).isInstanceOf(RocksDBException.class);
        assertThat(congestion.congested()).isFalse();
    }

    private void failOneCompaction(Path output) throws Exception {
        List<Path> tables = Fixtures.nextFiles(dir, ".sst");
        for (Path table : tables) {
            Files.createSymbolicLink(table, output);
        }
        compact(true);
        await(() -> database.db().getLongProperty("rocksdb.background-errors") > 0);
        compact(false);
        for (Path table : tables) {
            Files.deleteIfExists(table);
        }
    }

    private void write() throws RocksDBException {
        // Two keys, so that the tables overlap and a compaction has to write.
        database.db().put(index, key(0), key(0));
        database.db().put(index, key(1), key(1));
        congestion.wrote(MEMTABLE_BYTES);
    }

    private void compact(boolean on) throws RocksDBException {
        database.db()
                .setOptions(
                        index,
                        MutableColumnFamilyOptions.builder()
                                .setDisableAutoCompactions(!on)
                                .build());
    }
}
