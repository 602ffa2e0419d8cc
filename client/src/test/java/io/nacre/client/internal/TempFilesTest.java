package io.nacre.client.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TempFilesTest {
    @Test
    void onlyWhatNoProcessIsWritingIsRemoved(@TempDir Path dir) throws Exception {
        Process ended = new ProcessBuilder("true").start();
        ended.waitFor();
        String live = TempFiles.nameFor(ProcessHandle.current().pid());
        String elsewhere = ".nacre-00000000-" + ended.pid() + "-" + UUID.randomUUID();
        String elsewhereAndOld = ".nacre-00000000-1-" + UUID.randomUUID();
        for (String name :
                new String[] {TempFiles.nameFor(ended.pid()), live, elsewhere, elsewhereAndOld, ".nacre-mine"}) {
            Files.createFile(dir.resolve(name));
        }
        Files.setLastModifiedTime(dir.resolve(elsewhereAndOld), FileTime.fromMillis(1000));
        Files.setLastModifiedTime(dir.resolve(".nacre-mine"), FileTime.fromMillis(1000));

        assertThat(TempFiles.beside(dir.resolve("target"))).hasParentRaw(dir).doesNotExist();

        assertThat(dir.toFile().list()).containsExactlyInAnyOrder(live, elsewhere, ".nacre-mine");
    }
}
