package io.nacre.storage;

import static io.nacre.storage.Disks.FLUSH_BULK;
import static io.nacre.storage.Disks.swap;
import static io.nacre.storage.Fixtures.COLUMNS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Wrong, missing and copied directories. Each is refused untouched, and costs nothing once it is put right. */
@Timeout(60)
class StoreDevicesTest {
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
    void swappedLogsAreRefusedEvenIfTheyHoldTheSameWrites() throws Exception {
        swap(a.crashAfter(10).wal(), b.crashAfter(10).wal());
        a.assertRefused("holds the write-ahead log of", "check the mounts");
        b.assertRefused("holds the write-ahead log of", "check the mounts");
        swap(a.wal(), b.wal());
        assertThat(List.of(a.run(0), b.run(0))).containsOnly(10);
    }

    @ParameterizedTest
    @CsvSource({"true,true", "true,false", "false,true", "false,false"})
    void aDeviceThatIsNotMountedIsRefused(boolean killed, boolean mountPoint) throws Exception {
        a.run(10);
        if (killed) {
            a.crashAfter();
        }
        for (Path device : List.of(a.data(), a.wal())) {
            Path unmounted = Files.move(device, home.resolve("unmounted"));
            if (mountPoint) {
                Files.createDirectory(device);
            }
            a.assertRefused(device.equals(a.wal()) ? "missing or empty" : "holds no store", "mount");
            Files.deleteIfExists(device);
            Files.move(unmounted, device);
        }
        assertThat(a.run(0)).isEqualTo(10);
    }

    @Test
    void afterACleanStopTheWalDirMayBeAddedChangedAndDropped() {
        int expected = 0;
        Disks inside = a.withWal(null);
        for (Disks next : List.of(inside, a, a.withWal(b.wal()), a, inside, a, inside)) {
            assertThat(next.run(5)).isEqualTo(expected);
            expected += 5;
        }
    }

    @Test
    void aNewLogSurvivesACrash() throws Exception {
        a.run(5);
        assertThat(a.withWal(b.wal()).crashAfter(5, FLUSH_BULK, 5).run(0)).isEqualTo(15);
    }

    @Test
    void afterACrashTheWalDirMayOnlyMove() throws Exception {
        a.crashAfter(10);
        a.withWal(null).assertRefused("not stopped cleanly", a.wal().toString());
        a.withWal(home.resolve("new"))
                .assertRefused("not stopped cleanly", a.wal().toString());
        assertThat(a.withWal(Files.move(a.wal(), home.resolve("new"))).run(0)).isEqualTo(10);

        b.withWal(null).crashAfter(10);
        b.assertRefused("add that after a clean stop");
        assertThat(b.withWal(null).run(0)).isEqualTo(10);
    }

    @Test
    void aDeviceFromAnOlderCopyIsRefused() throws Exception {
        a.run(5);
        Disks old = a.copyTo(home.resolve("old"));
        a.crashAfter(5);
        old.withWal(a.wal()).assertRefused("a later start", "set wal-dir to a new path");
        a.withWal(old.wal()).assertRefused("the earlier generation 1", "same instant");
        assertThat(old.withWal(home.resolve("new")).run(0)).isEqualTo(5);
        assertThat(a.run(0)).isEqualTo(10);
    }

    @Test
    void aCopyThatWasStartedElsewhereIsNotTheSameStoreAtTheSameGeneration() throws Exception {
        a.run(5);
        Disks copy = a.copyTo(home.resolve("copy")).crashAfter(5);
        a.crashAfter(5).withWal(copy.wal()).assertRefused("one of them is a copy");
        assertThat(copy.run(0)).isEqualTo(10);
    }

    @Test
    void aWalDirServesOneStore() throws Exception {
        b.withWal(null).run(5);
        try (var first = a.claim(StoreOwner.ANY)) {
            b.withWal(a.wal()).assertRefused("in use");
            try (var store = first.openStore(() -> {})) {
                store.write(Fixtures.batch(0));
                a.copyTo(home.resolve("copy")).withWal(a.wal()).assertRefused("in use");
            }
        }
        b.withWal(a.wal()).assertRefused("its own dir and wal-dir");
        new Disks(home.resolve("blank"), a.wal()).assertRefused("its own wal-dir");
        a.withWal(b.data()).assertRefused("is a data directory");
        a.withWal(b.db()).assertRefused("is a data directory");
        assertThat(a.run(0)).isEqualTo(1);
    }

    @Test
    void aDamagedLabelIsRefusedUntilBothAreDeleted() throws Exception {
        Path label = a.crashAfter(5, FLUSH_BULK, 5).db().resolve(DeviceLabel.FILE);
        Files.writeString(label, Files.readString(label).replace("clean false", "clean true"));
        a.assertRefused("LABEL is damaged", "delete");
        Files.delete(label);
        a.assertRefused("has no label");
        Files.delete(a.wal().resolve(DeviceLabel.FILE));
        assertThat(a.run(0)).isEqualTo(10);
    }

    @Test
    void aReaderNeedsTheLogOnlyAfterACrashAndChangesNothing() throws Exception {
        a.run(5);
        var before = a.contents();
        assertThat(read(a.withWal(null))).isEqualTo(5);
        assertThat(read(a.withWal(home.resolve("absent")))).isEqualTo(5);
        assertThat(a.contents()).isEqualTo(before);

        before = a.crashAfter(5).contents();
        assertThatThrownBy(() -> read(a.withWal(null))).isInstanceOf(WrongDeviceException.class);
        assertThat(read(a)).isEqualTo(10);
        assertThat(a.contents()).isEqualTo(before);
    }

    @Test
    void aCopyTakenUnderLoadIsRefusedOrAPrefix() throws Exception {
        try (var directory = a.claim(StoreOwner.ANY);
                var store = directory.openStore(() -> {})) {
            for (int step = 0; step < 8; step++) {
                int synced = step * 600;
                var load = CompletableFuture.runAsync(() -> {
                    IntStream.range(synced, synced + 600).forEach(n -> store.write(Fixtures.batch(n)));
                    Fixtures.sync(store);
                });
                Disks copy;
                try {
                    copy = a.copyTo(home.resolve("copy" + step));
                } finally {
                    load.join();
                }
                if (passesTheChecks(copy)) {
                    assertThat(copy.run(0)).isGreaterThanOrEqualTo(synced);
                }
            }
        }
    }

    private static boolean passesTheChecks(Disks disks) {
        try {
            disks.claim(StoreOwner.ANY).close();
            return true;
        } catch (StorageException e) {
            return false;
        }
    }

    private static int read(Disks disks) {
        try (var store = RocksStore.open(disks.db(), COLUMNS, disks.settings().asReadOnly(), () -> {})) {
            return Fixtures.wholeBatches(store);
        }
    }
}
