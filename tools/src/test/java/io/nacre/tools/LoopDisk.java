package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** An ext4 file system of a test's own, in a sparse file, that can be frozen. */
final class LoopDisk implements AutoCloseable {
    private static final long BYTES = 1L << 30;

    private final Path mountPoint;
    private final boolean mounted;

    private LoopDisk(Path mountPoint, boolean mounted) {
        this.mountPoint = mountPoint;
        this.mounted = mounted;
    }

    /** Where this machine or user cannot mount one, it is a plain directory, and {@link #freeze} skips the test. */
    static LoopDisk mount(Path mountPoint) throws IOException {
        Path image = Files.createDirectories(mountPoint).resolveSibling(mountPoint.getFileName() + ".img");
        try (RandomAccessFile file = new RandomAccessFile(image.toFile(), "rw")) {
            file.setLength(BYTES);
        }
        return new LoopDisk(
                mountPoint,
                succeeds("fsfreeze", "--version")
                        && succeeds("mkfs.ext4", "-q", "-m", "0", "-E", "lazy_journal_init=1", image)
                        && succeeds("mount", "-o", "loop", image, mountPoint));
    }

    Path path() {
        return mountPoint;
    }

    boolean isMounted() {
        return mounted;
    }

    /** Every write to it hangs until {@link #thaw}. */
    void freeze() throws IOException {
        assumeTrue(mounted, "this needs fsfreeze, mkfs.ext4 and the right to mount a loop device");
        // On a plain directory, fsfreeze would freeze the file system around it.
        assertThat(Files.getAttribute(mountPoint, "unix:dev"))
                .isNotEqualTo(Files.getAttribute(mountPoint.resolve(".."), "unix:dev"));
        assertThat(succeeds("fsfreeze", "--freeze", mountPoint)).isTrue();
    }

    /** Does nothing if it is not frozen. */
    void thaw() {
        if (mounted) {
            succeeds("fsfreeze", "--unfreeze", mountPoint);
        }
    }

    @Override
    public void close() {
        thaw();
        assertThat(!mounted || succeeds("umount", "--lazy", mountPoint)).isTrue();
    }

    static boolean succeeds(Object... command) {
        try {
            return new ProcessBuilder(Stream.of(command).map(Object::toString).toList())
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
