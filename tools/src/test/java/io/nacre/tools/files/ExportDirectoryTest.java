package io.nacre.tools.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportDirectoryTest {
    @TempDir
    Path dir;

    private Path root;
    private Path outside;
    private ExportDirectory files;

    @BeforeEach
    void prepare() throws IOException {
        root = dir.resolve("root");
        outside =
                Files.writeString(Files.createDirectory(dir.resolve("outside")).resolve("file"), "untouched");
        files = new ExportDirectory(root, root.resolve(".nacre"));
    }

    @Test
    void refusesEveryNameThatIsNotAPlainPathInside() throws IOException {
        Files.createSymbolicLink(root.resolve("dir-link"), outside.getParent());
        Files.createSymbolicLink(root.resolve("file-link"), outside);
        files.write("sub/file", out -> out.write('x'));
        files.claim("pending");
        for (String name : List.of(
                "../outside/file",
                "sub/../../outside/file",
                outside.toString(),
                ".",
                "a//b",
                "a/",
                "./a",
                "nul\0",
                "dir-link/file",
                "dir-link/new/file",
                "file-link",
                "sub",
                "sub/file/below",
                "pending/below",
                "x".repeat(256))) {
            assertThatThrownBy(() -> files.write(name, out -> out.write('!')), name)
                    .isInstanceOf(Failure.class);
        }
        assertThat(outside).hasContent("untouched");
        assertThat(outside.getParent().toFile().list()).containsExactly("file");
        assertThat(root.toFile().list()).containsExactlyInAnyOrder("dir-link", "file-link", "sub");
    }

    @Test
    void doesNotWriteThroughAHardLink() throws IOException {
        Files.createLink(root.resolve("hard"), outside);
        files.write("hard", out -> out.write('x'));
        assertThat(root.resolve("hard")).hasContent("x");
        assertThat(outside).hasContent("untouched");
    }

    @Test
    void aFailedWriteLeavesTheOldFile() throws IOException {
        String longest = "x".repeat(255);
        files.write(longest, out -> out.write('x'));
        assertThatThrownBy(() -> files.write(longest, out -> {
                    out.write('y');
                    throw new IOException("damaged");
                }))
                .hasMessage("damaged");
        assertThat(root.resolve(longest)).hasContent("x");
        assertThat(root.toFile().list()).containsExactly(longest);
    }
}
