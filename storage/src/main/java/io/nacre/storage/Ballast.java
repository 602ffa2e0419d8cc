package io.nacre.storage;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.SplittableRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file BALLAST: room that is set aside while there is some, and given back when the disk has none. */
final class Ballast {
    private static final Logger LOG = LoggerFactory.getLogger(Ballast.class);
    private static final int BLOCK_BYTES = 1 << 18;
    private static final long STEP_BYTES = 16 << 20;

    private final Path file;

    Ballast(Path dir) {
        file = dir.resolve("BALLAST");
    }

    long bytes() {
        return file.toFile().length();
    }

    /** Adds at most one step. The bytes are random, so that no file system compresses them away. */
    void growTowards(long wantedBytes) throws IOException {
        long blocks = Math.min(STEP_BYTES, wantedBytes - bytes()) / BLOCK_BYTES;
        if (blocks <= 0) {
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

    void release() throws IOException {
        if (Files.deleteIfExists(file)) {
            LOG.warn("the disk of {} is full, so its ballast is released; free some space", file.getParent());
        }
    }
}
