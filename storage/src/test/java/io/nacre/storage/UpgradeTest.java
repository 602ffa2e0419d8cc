package io.nacre.storage;

import static io.nacre.storage.Disks.FLUSH_BULK;
import static io.nacre.storage.Disks.swap;
import static io.nacre.storage.Fixtures.COLUMNS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The first start on a store of format 1, which has no labels. */
@Timeout(60)
class UpgradeTest {
    @TempDir
    Path home;

    private Disks a;
    private Disks b;

    @BeforeEach
    void name() {
        a = Disks.in(home.resolve("a"));
        b = Disks.in(home.resolve("b"));
    }

    /** A directory in the place of a temporary file ends the start at that file, with all earlier steps done. */
    @ParameterizedTest
    @ValueSource(strings = {"data/FORMAT.new", "data/db/LABEL.new", "wal/LABEL.new"})
    void aStartThatEndsAtAnyFileIsFinishedByTheNext(String tempFile) throws Exception {
        a.ofFormat1(5, 10, FLUSH_BULK, 10);
        b.ofFormat1(7, 30);
        Path obstacle = Files.createDirectory(home.resolve("a").resolve(tempFile));
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(() -> a.run(0)).hasMessageContaining(tempFile);
        }
        Files.delete(obstacle);
        Files.writeString(obstacle, "torn");

        swap(a.wal(), b.wal());
        a.assertRefused("check the mounts");
        swap(a.wal(), b.wal());

        assertThat(a.run(0)).isEqualTo(25);
        assertThat(a.data().resolve("FORMAT")).hasContent("nacre osd 2");
    }

    @ParameterizedTest
    @CsvSource({"1,false", "1,true", "2,false", "2,true", "0,false", "0,true"})
    void aCrashBetweenTheLabelsAndTheFirstWriteIsHarmless(int format, boolean opened) throws Exception {
        if (format == 1) {
            a.ofFormat1(5, 5);
        } else if (format == 2) {
            a.crashAfter(10);
        }
        for (int crash = 0; crash < 2; crash++) {
            a.claim(StoreOwner.ANY).close();
            try (var devices = StoreDevices.check(a.db(), a.settings())) {
                devices.raiseGeneration("");
            }
            if (opened) {
                Database.open(a.db(), COLUMNS, a.settings(), WalReplayMode.WHOLE)
                        .close();
            }
        }
        assertThat(a.run(0)).isEqualTo(format == 0 ? 0 : 10);
    }

    /** In each row, one of the two would pass on the count of synced changes alone. */
    @ParameterizedTest
    @CsvSource({"5,10,7,30", "7,10,5,30", "5,0,7,30", "50,0,7,30"})
    void swappedLogsAreRefusedByTheirNumbers(int flushedA, int loggedA, int flushedB, int loggedB) throws Exception {
        swap(
                a.ofFormat1(flushedA, loggedA).wal(),
                b.ofFormat1(flushedB, loggedB).wal());
        a.assertRefused("check");
        b.assertRefused("check");
        swap(a.wal(), b.wal());
        assertThat(a.run(0)).isEqualTo(flushedA + loggedA);
        assertThat(b.run(0)).isEqualTo(flushedB + loggedB);
    }

    @Test
    void swappedLogsOfCleanlyStoppedStoresAreRefusedByTheirFileNumbers() throws Exception {
        a.ofFormat1(5);
        b.ofFormat1(5).ofFormat1(5);
        swap(a.wal(), b.wal());
        a.assertRefused("check");
        b.assertRefused("check the mounts");
    }

    @Test
    void aStoreThatItsOwnerRefusesStaysAtFormat1() throws Exception {
        var before = a.ofFormat1(0, 10).contents();
        StoreOwner other = new StoreOwner("osd.1", store -> {
            throw new StorageException("it holds " + Fixtures.wholeBatches(store));
        });
        assertThatThrownBy(() -> a.claim(other)).hasMessage("it holds 10");
        assertThat(a.contents()).isEqualTo(before);
    }

    @Test
    void aWalDirThatIsNotMountedIsRefusedButANewOneIsTaken() throws Exception {
        Files.move(a.ofFormat1(10).wal(), home.resolve("unmounted"));
        a.assertRefused("missing or empty");
        assertThat(a.withWal(b.wal()).run(0)).isEqualTo(10);
    }
}
