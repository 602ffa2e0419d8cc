package io.nacre.storage;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file BALLAST: room that is set aside while there is some, and given back when the disk has none. */
final class Ballast {
    private static final Logger LOG = LoggerFactory.getLogger(Ballast.class);
    private static final int BLOCK_BYTES = 1 << 18;
    private static final long STEP_BYTES = 16 << 20;
    /** Fewer are written in less time than a process takes to start. */
    private static final int MIN_ALLOCATED_BLOCKS = 8;

    private static final int ALLOCATE_SECONDS = 5;

    private final Path file;
    private boolean canAllocate = true;

    Ballast(Path dir) {
        file = dir.resolve("BALLAST");
    }

    long bytes() {
        return file.toFile().length();
    }

    /** Adds at most one step. The bytes are random, so that no file system compresses them away. */
    void growTowards(long wantedBytes) throws IOException {
        long blocks = Math.min(STEP_BYTES, wantedBytes - bytes()) / BLOCK_BYTES;
        if (blocks <= 0 || (blocks >= MIN_ALLOCATED_BLOCKS && allocate(bytes() + blocks * BLOCK_BYTES))) {
            return;
        }
        var random = new SplittableRandom();
        byte[] block = new byte[BLOCK_BYTES];
        try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            for (long i = 0; i < blocks; i++) {
                random.nextBytes(block);
                out.write(block);
            }
        }
    }

    /** Gives back what is well beyond the need, so that a store that has shrunk does not keep it. */
    void shrinkTo(long neededBytes) throws IOException {
        if (bytes() > 2 * neededBytes + STEP_BYTES) {
            try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
                channel.truncate(neededBytes);
            }
        }
    }

    /** Reserves blocks without writing them, which would hold up the WAL's syncs. Java has no call for that. */
    private boolean allocate(long totalBytes) {
        if (canAllocate) {
            try {
                Process tool = new ProcessBuilder(
                                "fallocate",
                                "-l",
                                Long.toString(totalBytes),
                                file.toAbsolutePath().toString())
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start();
                canAllocate = tool.waitFor(ALLOCATE_SECONDS, TimeUnit.SECONDS) && tool.exitValue() == 0;
                tool.destroyForcibly();
            } catch (IOException e) {
                canAllocate = false;
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                return false;
            }
        }
        return canAllocate;
    }

    void release() throws IOException {
        if (Files.deleteIfExists(file)) {
            LOG.warn("the disk of {} is full, so its ballast is released; free some space", file.getParent());
        }
    }
}
