package io.nacre.storage;

import static io.nacre.storage.Disks.FLUSH_BULK;
import static io.nacre.storage.Fixtures.COLUMNS;
import static io.nacre.storage.Fixtures.cut;
import static io.nacre.storage.Fixtures.files;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.WriteOptions;

/** Files that are missing or cut short, against what a crash can leave. */
@Timeout(60)
class IntegrityCheckTest {
    @TempDir
    Path home;

    private Disks a;

    @BeforeEach
    void name() {
        a = Disks.in(home.resolve("a"));
    }

    /** With no write after the flush, the sequence numbers alone show nothing. */
    @ParameterizedTest
    @CsvSource({
        "2,55,0",
        "2,55,20000",
        "2,55,-1",
        "2,0,0",
        "2,0,20000",
        "2,0,-1",
        "1,55,0",
        "1,55,20000",
        "1,55,-1",
        "1,0,20000",
        "1,0,-1"
    })
    void anOlderLogThatIsCutOrMissingIsRefused(int format, int later, int keptBytes) throws Exception {
        Disks disks = a.withWal(null);
        if (format == 1) {
            disks.ofFormat1(0, 35, FLUSH_BULK, later);
        } else {
            disks.crashAfter(35, FLUSH_BULK, later);
        }
        Path older = files(disks.wal(), ".log").get(0);
        byte[] whole = cut(older, keptBytes);
        disks.assertRefused("damaged", "refill");
        Files.write(older, whole);
        assertThat(disks.run(0)).isEqualTo(35 + later);
    }

    @Test
    void aMissingLogIsRefusedEvenIfTheMarkLags() throws Exception {
        a.crashAfter(10);
        markSynced(a, 0);
        cut(files(a.wal(), ".log").get(0), -1);
        a.assertRefused("log is missing");
    }

    /** A power cut can keep a new log file, and take the unsynced end of the one before it. */
    @ParameterizedTest
    @ValueSource(ints = {0, 20_000})
    void unsyncedWritesAfterAGapAreDropped(int keptBytes) throws Exception {
        a.crashAfter();
        Disks image;
        try (var database = Database.open(a.db(), COLUMNS, a.settings(), WalReplayMode.WHOLE);
                var options = new WriteOptions()) {
            database.db().pauseBackgroundWork();
            for (int n = 0; n < 1500; n++) {
                try (var batch = new BatchEncoder(database, new DeletionTally(database))
                        .encode(Fixtures.batch(n).changes())) {
                    database.db().write(options, batch);
                }
            }
            database.db().flushWal(false);
            image = a.copyTo(home.resolve("cut"));
            database.db().continueBackgroundWork();
        }
        cut(files(image.wal(), ".log").get(0), keptBytes);
        assertThat(image.run(1)).isEqualTo(keptBytes / 1070);
        assertThat(image.run(0)).isEqualTo(keptBytes / 1070 + 1);
    }

    @Test
    void aTornEndAfterTheLastSyncIsDropped() throws Exception {
        a.crashAfter(35, FLUSH_BULK, 55);
        markSynced(a, 2 * 40);
        cut(files(a.wal(), ".log").get(1), 20_000);
        assertThat(a.run(0)).isBetween(40, 89);
    }

    @ParameterizedTest
    @CsvSource({".sst,-1", ".sst,100", ".blob,-1", ".blob,100"})
    void aTableOrBlobFileThatIsCutOrMissingIsRefused(String suffix, int keptBytes) throws Exception {
        a.run(10);
        cut(files(a.db(), suffix).get(0), keptBytes);
        a.assertRefused("damaged", "refill");
    }

    private static void markSynced(Disks disks, long sequence) throws IOException {
        try (var mark = new SyncMark(disks.db())) {
            mark.open(sequence);
        }
    }
}
