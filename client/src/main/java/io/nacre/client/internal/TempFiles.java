package io.nacre.client.internal;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names the files that are written beside their place and then moved there. A name holds its writer's pid, so that the
 * next process to write in that directory can remove what a killed one left.
 */
public final class TempFiles {
    private static final Pattern NAME = Pattern.compile("\\.nacre-(\\p{XDigit}{8})-(\\d{1,10})-[-\\p{XDigit}]{36}");
    private static final Duration FOREIGN_AGE = Duration.ofDays(1);
    private static final int MAX_REMEMBERED = 4096;
    private static final String PID_SPACE = pidSpace();
    private static final Set<Path> SWEPT = ConcurrentHashMap.newKeySet();

    private TempFiles() {}

    /** An unused name in the target's directory. The first call for a directory lists it. */
    public static Path beside(Path target) {
        Path tempFile = target.resolveSibling(nameFor(ProcessHandle.current().pid()));
        Path directory = tempFile.toAbsolutePath().getParent();
        if (SWEPT.size() >= MAX_REMEMBERED) {
            SWEPT.clear();
        }
        if (directory != null && SWEPT.add(directory)) {
            sweep(directory);
        }
        return tempFile;
    }

    static String nameFor(long pid) {
        return ".nacre-" + PID_SPACE + "-" + pid + "-" + UUID.randomUUID();
    }

    private static void sweep(Path directory) {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, ".nacre-*")) {
            for (Path file : files) {
                if (isAbandoned(file)) {
                    // Another user's may refuse, and that is no reason to stop.
                    boolean unused = file.toFile().delete();
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            // If the directory is unusable, writing the temporary file says so.
        }
    }

    private static boolean isAbandoned(Path file) {
        Matcher name = NAME.matcher(file.getFileName().toString());
        if (!name.matches() || !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
            return false;
        }
        if (name.group(1).equals(PID_SPACE)) {
            return ProcessHandle.of(Long.parseLong(name.group(2))).isEmpty();
        }
        return file.toFile().lastModified() < Instant.now().minus(FOREIGN_AGE).toEpochMilli();
    }

    /** A pid means something only in one boot of one machine, and in one container. */
    private static String pidSpace() {
        String identity;
        try {
            identity = Files.readString(Path.of("/proc/sys/kernel/random/boot_id"))
                    + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"));
        } catch (IOException e) {
            identity = UUID.randomUUID().toString();
        }
        return HexFormat.of().toHexDigits(identity.hashCode());
    }
}
