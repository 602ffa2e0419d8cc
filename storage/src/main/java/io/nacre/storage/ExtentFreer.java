package io.nacre.storage;

import io.nacre.storage.extent.Extent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that makes holes and deletes extent files. It takes one round at a time, and rests between two. */
final class ExtentFreer {
    private static final Logger LOG = LoggerFactory.getLogger(ExtentFreer.class);

    /** An OSD that has just started is busy with its recovery. */
    private static final long FIRST_REST_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** Lets releases gather, so that neighbours make one hole and one sync serves many. */
    private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private record Round(List<Extent> holes, Set<Integer> files, Consumer<Boolean> done) {}

    private final Path dir;
    private final Consumer<List<Runnable>> completions;
    private final Queue<Round> rounds = new ConcurrentLinkedQueue<>();
    private final BackgroundThread worker;
    private volatile boolean hurried;
    private long dueAtNs = System.nanoTime() + FIRST_REST_NANOS;
    private boolean failing;

    ExtentFreer(Path dir, Consumer<List<Runnable>> completions) {
        this.dir = dir;
        this.completions = completions;
        worker = new BackgroundThread("extent-free", this::step);
        worker.start();
    }

    void free(List<Extent> holes, Set<Integer> files, Consumer<Boolean> done) {
        rounds.add(new Round(holes, files, done));
        worker.unpark();
    }

    void hurry() {
        if (!hurried) {
            hurried = true;
            worker.unpark();
        }
    }

    void stop() {
        worker.stop();
    }

    private void step() {
        long waitNs = hurried && !failing ? 0 : dueAtNs - System.nanoTime();
        if (rounds.isEmpty()) {
            LockSupport.park(this);
        } else if (waitNs > 0) {
            LockSupport.parkNanos(this, waitNs);
        } else {
            hurried = false;
            Round round = rounds.remove();
            boolean freed = run(round);
            failing = !freed;
            dueAtNs = System.nanoTime() + (freed ? REST_NANOS : RETRY_NANOS);
            completions.accept(List.of(() -> round.done.accept(freed)));
        }
    }

    /** Whole files go first: on a full disk a hole may need a block, and that makes room for it. */
    private boolean run(Round round) {
        boolean freed = true;
        for (int file : round.files) {
            freed &= attempt(() -> Files.deleteIfExists(ExtentChannels.pathOf(dir, file)));
        }
        Map<Integer, List<Extent>> byFile = round.holes.stream().collect(Collectors.groupingBy(Extent::file));
        for (Map.Entry<Integer, List<Extent>> holes : byFile.entrySet()) {
            freed &= attempt(() -> HolePuncher.punch(ExtentChannels.pathOf(dir, holes.getKey()), holes.getValue()));
        }
        return freed;
    }

    /** One file that fails must not keep the space of the others. */
    private boolean attempt(FileChange change) {
        try {
            change.run();
            return true;
        } catch (IOException | RuntimeException e) {
            if (!failing) {
                LOG.warn("cannot give deleted data's space back in {}, and will try again: {}", dir, e.toString());
            }
            failing = true;
            return false;
        }
    }

    private interface FileChange {
        void run() throws IOException;
    }
}
