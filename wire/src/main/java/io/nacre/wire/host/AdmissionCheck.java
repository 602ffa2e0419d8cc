package io.nacre.wire.host;

import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.nio.MappedByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.agrona.BufferUtil;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Finds out each second whether a listening host could take one more connection. It tries the resources itself, so
 * that nothing a peer says or a stranger holds can make it fail. Only the volatile results are for other threads.
 */
final class AdmissionCheck {
    private static final long INTERVAL_NS = 1_000_000_000L;

    /** An obstacle counts once this many checks in a row have met one. */
    static final int CHECKS = 5;

    /** A connection keeps two sockets, and opens two files for a moment. */
    private static final int DESCRIPTORS = 4;

    /** Three terms, and Aeron's own data beside them. */
    private static final int BUFFER_BYTES = 3 * Driver.TERM_BYTES + (4 << 10);

    /**
     * What the host has seen.
     *
     * @param aeronErrors how many errors Aeron has had in all
     * @param acceptError why the last accept failed, if it did and descriptors were not the reason
     */
    record Symptoms(
            int connections,
            int strangers,
            long aeronErrors,
            @Nullable String acceptError) {}

    private final Path directory;
    private final IntPredicate canOpen;
    private long checkedAtNs;
    private long aeronErrorsExplained;
    private int failedChecks;
    private volatile boolean shortOfDescriptors;
    private volatile @Nullable String obstacle;

    /** {@code canOpen} tells whether that many descriptors are free. */
    AdmissionCheck(Path directory, IntPredicate canOpen, long nowNs) {
        this.canOpen = canOpen;
        this.directory = directory;
        this.checkedAtNs = nowNs;
    }

    Optional<String> noLeaderReason() {
        return Optional.ofNullable(obstacle);
    }

    boolean isShortOfDescriptors() {
        return shortOfDescriptors;
    }

    boolean isDue(long nowNs) {
        return nowNs - checkedAtNs >= INTERVAL_NS;
    }

    void run(long nowNs, Symptoms symptoms) {
        checkedAtNs = nowNs;
        String found = find(symptoms);
        failedChecks = found == null ? 0 : Math.min(CHECKS, failedChecks + 1);
        obstacle = failedChecks == CHECKS ? "it cannot take connections: " + found : null;
    }

    static boolean canOpenDescriptors(int count) {
        List<DatagramChannel> opened = new ArrayList<>();
        try {
            while (opened.size() < count) {
                opened.add(DatagramChannel.open());
            }
            return true;
        } catch (IOException e) {
            return false;
        } finally {
            CloseHelper.quietCloseAll(opened);
        }
    }

    private @Nullable String find(Symptoms symptoms) {
        // What strangers hold counts as free. They lose it within seconds, and must not make a daemon step out.
        shortOfDescriptors = !canOpen.test(DESCRIPTORS - symptoms.strangers);
        if (shortOfDescriptors) {
            return "it is out of file descriptors; raise its limit of open files (LimitNOFILE or ulimit -n)";
        }
        if (symptoms.connections - symptoms.strangers >= Endpoint.MAX_CONNECTIONS) {
            return "all " + Endpoint.MAX_CONNECTIONS + " are in use; close some clients";
        }
        if (symptoms.acceptError != null) {
            return "accept fails (" + symptoms.acceptError + "); check the machine's memory and its kernel log";
        }
        if (directory.toFile().getUsableSpace() < 2L * BUFFER_BYTES) {
            return directory.toFile().isDirectory()
                    ? "there is no space for their buffers in " + directory + "; free 8 MiB on that file system"
                    : directory + " is gone; restart the daemon";
        }
        if (symptoms.aeronErrors != aeronErrorsExplained) {
            try {
                mapABuffer(directory.resolve("publications"));
                mapABuffer(directory.resolve("images"));
            } catch (IOException e) {
                return "their buffers cannot be made (" + e + "); check the file system of " + directory
                        + " and the daemon's limits on memory";
            }
            aeronErrorsExplained = symptoms.aeronErrors;
        }
        return null;
    }

    /** Does what Aeron does for a new stream. That writes to the disk, so it is tried only after Aeron has failed. */
    private static void mapABuffer(Path directory) throws IOException {
        try (FileChannel file = FileChannel.open(
                directory.resolve("check"),
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)) {
            MappedByteBuffer buffer = file.map(FileChannel.MapMode.READ_WRITE, 0, BUFFER_BYTES);
            BufferUtil.free(buffer);
        }
    }
}
