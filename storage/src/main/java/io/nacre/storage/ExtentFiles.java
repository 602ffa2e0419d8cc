package io.nacre.storage;

import io.nacre.storage.extent.Extent;
import io.nacre.storage.extent.ExtentDevice;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The real extent device: files named like {@code 000001.extent} beside RocksDB's, so that one label covers both. */
public final class ExtentFiles implements ExtentDevice {
    private static final Logger LOG = LoggerFactory.getLogger(ExtentFiles.class);

    /** Made once the file system has shown that it can make holes. Its ctime is the copy mark. */
    private static final String MARK = "EXTENTS";

    private static final int FILE_BYTES = 256 << 20;
    private static final int READ_THREADS = 4;

    private record Read(Extent extent, Consumer<byte @Nullable []> done) {}

    private record Writing(ExtentAppender appender, ExtentFreer freer, boolean makesHoles) {}

    private final Path dir;
    private final Runnable wake;
    private final ExtentChannels callersChannels;
    private final CallTimer callerTimer = new CallTimer();
    private final List<CallTimer> timers = new CopyOnWriteArrayList<>(List.of(callerTimer));
    private final Queue<Runnable> completions = new ConcurrentLinkedQueue<>();
    private final Queue<Read> reads = new ConcurrentLinkedQueue<>();
    private final List<BackgroundThread> readers = new ArrayList<>();
    private final Deque<BackgroundThread> idleReaders = new ConcurrentLinkedDeque<>();
    private final List<ExtentChannels> channels = new ArrayList<>();
    private final @Nullable Writing writing;
    private int readsToStart;
    private long writtenBytes;

    private ExtentFiles(Path dir, boolean writable, Runnable wake) {
        this.dir = dir;
        this.wake = wake;
        callersChannels = new ExtentChannels(dir);
        channels.add(callersChannels);
        writing = writable
                ? new Writing(
                        new ExtentAppender(dir, newTimer(), this::complete),
                        new ExtentFreer(dir, this::complete),
                        tryHoles())
                : null;
    }

    /** Another thread calls {@code wake} whenever {@link #poll} has something to do. */
    public static ExtentFiles open(Path dir, Runnable wake) {
        return new ExtentFiles(dir, true, wake);
    }

    public static ExtentFiles toRead(Path dir) {
        return new ExtentFiles(dir, false, () -> {});
    }

    @Override
    public boolean makesHoles() {
        return writing != null && writing.makesHoles;
    }

    @Override
    public int fileBytes() {
        return FILE_BYTES;
    }

    @Override
    public Set<Integer> files() {
        try {
            return StoreFiles.EXTENT.in(dir).keySet().stream()
                    .filter(number -> number <= Integer.MAX_VALUE)
                    .map(Long::intValue)
                    .collect(Collectors.toCollection(TreeSet::new));
        } catch (IOException e) {
            throw Database.failure(dir, "open", e);
        }
    }

    @Override
    public int length(int file) {
        return (int) Math.min(
                Integer.MAX_VALUE - Extent.BLOCK_BYTES,
                ExtentChannels.pathOf(dir, file).toFile().length());
    }

    /** No copy can set a file's ctime. */
    @Override
    public long copyMark() {
        try {
            return ((FileTime) Files.getAttribute(dir.resolve(MARK), "unix:ctime")).to(TimeUnit.NANOSECONDS);
        } catch (NoSuchFileException | UnsupportedOperationException e) {
            return 0;
        } catch (IOException e) {
            throw Database.failure(dir, "open", e);
        }
    }

    @Override
    public void renewCopyMark() {
        try {
            Files.setLastModifiedTime(dir.resolve(MARK), FileTime.fromMillis(System.currentTimeMillis()));
        } catch (IOException e) {
            LOG.debug("cannot touch {}", dir.resolve(MARK), e);
        }
    }

    @Override
    public void write(Extent extent, ByteBuffer bytes) {
        writtenBytes += extent.length();
        Objects.requireNonNull(writing).appender.write(extent, bytes);
    }

    @Override
    public void sync(Runnable onDurable) {
        Objects.requireNonNull(writing).appender.sync(onDurable);
    }

    @Override
    public boolean awaitProgress() {
        while (completions.isEmpty()) {
            Objects.requireNonNull(writing).appender.requireHealthy();
            LockSupport.parkNanos(this, TimeUnit.MILLISECONDS.toNanos(1));
        }
        return true;
    }

    @Override
    public byte @Nullable [] read(Extent extent) {
        return read(callersChannels, callerTimer, extent);
    }

    @Override
    public void read(Extent extent, Consumer<byte @Nullable []> done) {
        reads.add(new Read(extent, done));
        readsToStart++;
    }

    @Override
    public void free(List<Extent> holes, Set<Integer> files, Consumer<Boolean> done) {
        Objects.requireNonNull(writing).freer.free(holes, files, done);
    }

    @Override
    public void hurry() {
        Objects.requireNonNull(writing).freer.hurry();
    }

    @Override
    public int poll() {
        if (writing != null) {
            writing.appender.requireHealthy();
        }
        callersChannels.closeIfOld();
        int ran = 0;
        for (Runnable next = completions.poll(); next != null; next = completions.poll()) {
            next.run();
            ran++;
        }
        for (; readsToStart > 0; readsToStart--) {
            BackgroundThread idle = idleReaders.pollFirst();
            if (idle != null) {
                idle.unpark();
            } else if (readers.size() < READ_THREADS) {
                startReader();
            }
        }
        return ran;
    }

    @Override
    public void close() {
        readers.forEach(BackgroundThread::stop);
        channels.forEach(ExtentChannels::close);
        if (writing != null) {
            writing.freer.stop();
            writing.appender.close();
        }
    }

    /** The calls that have not returned. Any thread may ask. Freeing is left out, since it takes long on a sound disk. */
    Stream<PendingCall> stalls(long nowNs) {
        return timers.stream().flatMap(timer -> timer.stall(nowNs).stream());
    }

    long writtenBytes() {
        return writtenBytes;
    }

    private void startReader() {
        var own = new ExtentChannels(dir);
        CallTimer timer = newTimer();
        var self = new AtomicReference<BackgroundThread>();
        var reader = new BackgroundThread("extent-read", () -> serve(Objects.requireNonNull(self.get()), own, timer));
        self.set(reader);
        channels.add(own);
        readers.add(reader);
        reader.start();
    }

    private void serve(BackgroundThread self, ExtentChannels own, CallTimer timer) {
        Read next = reads.poll();
        if (next != null) {
            complete(List.of(outcome(own, timer, next)));
            return;
        }
        // Listed before the last look, so that no read can slip in unnoticed.
        idleReaders.addFirst(self);
        own.closeIfOld();
        if (reads.isEmpty()) {
            LockSupport.parkNanos(this, own.hasOpenFiles() ? ExtentChannels.REOPEN_NANOS : Long.MAX_VALUE);
        }
        idleReaders.remove(self);
    }

    /** A read that never ended would hang its caller and all freeing, so a failure goes to the thread that polls. */
    private Runnable outcome(ExtentChannels own, CallTimer timer, Read read) {
        try {
            byte[] bytes = read(own, timer, read.extent);
            return () -> read.done.accept(bytes);
        } catch (RuntimeException | OutOfMemoryError e) {
            return () -> {
                throw new StorageException("cannot read %s in %s (%s)".formatted(read.extent, dir, e), e);
            };
        }
    }

    private byte @Nullable [] read(ExtentChannels own, CallTimer timer, Extent extent) {
        timer.begin("read", dir);
        try {
            return own.read(extent);
        } finally {
            timer.end();
        }
    }

    private void complete(List<Runnable> callbacks) {
        completions.addAll(callbacks);
        wake.run();
    }

    private CallTimer newTimer() {
        var timer = new CallTimer();
        timers.add(timer);
        return timer;
    }

    /** Tried only until it has worked once, since loading the native call would slow every start. */
    private boolean tryHoles() {
        Path mark = dir.resolve(MARK);
        Path trial = dir.resolve(MARK + ".new");
        try {
            if (Files.notExists(mark)) {
                HolePuncher.punch(Files.write(trial, new byte[0]), List.of(new Extent(0, 0, Extent.BLOCK_BYTES)));
                Files.move(trial, mark, StandardCopyOption.ATOMIC_MOVE);
                Directories.sync(dir);
            }
            return true;
        } catch (IOException e) {
            LOG.warn(
                    "large objects stay in RocksDB, which is slower, since {} takes no holes ({}); use ext4 or XFS",
                    dir,
                    e.getMessage());
            return false;
        }
    }
}
