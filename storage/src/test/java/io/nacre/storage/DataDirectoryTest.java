package io.nacre.storage;

import static io.nacre.storage.DataDirectory.Kind.MONITOR;
import static io.nacre.storage.DataDirectory.Kind.OSD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.storage.DataDirectoryException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataDirectoryTest {
    @TempDir
    Path dir;

    @Test
    void servesOneUserAtATime() throws IOException {
        try (var first = DataDirectory.openOrCreate(dir.resolve("a/b"), OSD, 1)) {
            assertThat(first.root().resolve("FORMAT")).hasContent("nacre osd 1");
            assertRefused(Reason.IN_USE, () -> DataDirectory.openOrCreate(dir.resolve("a/../a/b"), OSD, 1));
        }
        DataDirectory.openToRead(dir.resolve("a/b"), OSD, 1).close();
    }

    @Test
    void refusesAnotherKindOrVersion() throws IOException {
        Files.writeString(dir.resolve("FORMAT"), "nacre osd 2\n");
        assertRefused(Reason.WRONG_KIND, () -> DataDirectory.openOrCreate(dir, MONITOR, 2));
        assertRefused(Reason.UNKNOWN_VERSION, () -> DataDirectory.openOrCreate(dir, OSD, 1));
    }

    @Test
    void anOlderVersionStaysUntilItIsUpgraded() throws IOException {
        Path format = Files.writeString(dir.resolve("FORMAT"), "nacre osd 1\n");
        try (var directory = DataDirectory.openOrCreate(dir, OSD, 2)) {
            assertThat(format).hasContent("nacre osd 1");
            directory.upgrade();
            assertThat(format).hasContent("nacre osd 2");
        }
    }

    @Test
    void refusesWhatIsNotItsOwn() throws IOException {
        Path notes = Files.writeString(dir.resolve("notes.txt"), "mine");
        assertRefused(Reason.FOREIGN, () -> DataDirectory.openOrCreate(dir, OSD, 1));
        assertRefused(Reason.FOREIGN, () -> DataDirectory.openOrCreate(notes, OSD, 1));
        Files.write(dir.resolve("FORMAT"), new byte[] {-1, 0, 27});
        assertRefused(Reason.FOREIGN, () -> DataDirectory.openOrCreate(dir, OSD, 1));
    }

    @Test
    void aReaderCreatesNothing() throws IOException {
        assertRefused(Reason.MISSING, () -> DataDirectory.openToRead(dir, OSD, 1));
        assertRefused(Reason.MISSING, () -> DataDirectory.openToRead(dir.resolve("absent"), OSD, 1));
    }

    @Test
    void finishesAnInterruptedCreation() throws IOException {
        Files.createFile(dir.resolve("nacre.lock"));
        Files.writeString(dir.resolve("FORMAT.new"), "nac");
        DataDirectory.openOrCreate(dir, MONITOR, 1).close();
        assertThat(dir.resolve("FORMAT")).hasContent("nacre monitor 1");
    }

    private void assertRefused(Reason reason, Runnable open) throws IOException {
        List<Path> before = Fixtures.files(dir, "");
        assertThatThrownBy(open::run)
                .isInstanceOfSatisfying(
                        DataDirectoryException.class,
                        e -> assertThat(e.reason()).isEqualTo(reason));
        assertThat(Fixtures.files(dir, "")).isEqualTo(before);
    }
}
