package io.nacre.fakes;

import io.nacre.storage.StorageException;
import io.nacre.storage.extent.Extent;
import io.nacre.storage.extent.ExtentDevice;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The extent files of a {@link MemoryDisk}. A crash decides the fate of each unsynced block by itself, and knows nothing
 * of what it does to the records.
 */
public final class MemoryExtents {
    private static final int FILE_BYTES = 64 << 10;

    /** By file, then by offset. The arrays are never altered, so copies share them. */
    private final NavigableMap<Integer, NavigableMap<Integer, byte[]>> files = new TreeMap<>();

    private final Deque<Extent> unsyncedBlocks = new ArrayDeque<>();
    private long copyMark;

    /** What the files take. */
    public long bytes() {
        return files.values().stream().mapToLong(Map::size).sum() * Extent.BLOCK_BYTES;
    }

    public Set<Integer> files() {
        return new TreeSet<>(files.keySet());
    }

    /** An operator's mistake. */
    public void delete(int file) {
        files.remove(file);
    }

    /** Bit rot: gives the extent other bytes. */
    public void overwrite(Extent extent, ByteBuffer bytes) {
        NavigableMap<Integer, byte[]> blocks = files.computeIfAbsent(extent.file(), file -> new TreeMap<>());
        for (int offset = extent.offset(); bytes.hasRemaining(); offset += Extent.BLOCK_BYTES) {
            byte[] block = new byte[Extent.BLOCK_BYTES];
            bytes.get(block, 0, Math.min(block.length, bytes.remaining()));
            blocks.put(offset, block);
        }
    }

    /** Takes the synced state of another disk's files. */
    void copyFrom(MemoryExtents other, boolean atomically) {
        files.clear();
        other.files.forEach((file, blocks) -> files.put(file, new TreeMap<>(blocks)));
        other.unsyncedBlocks.forEach(this::punch);
        copyMark = other.copyMark + (atomically ? 0 : 1L << Integer.SIZE);
    }

    void wipe() {
        files.clear();
        unsyncedBlocks.clear();
    }

    void crash(@Nullable RandomGenerator random) {
        for (Extent block : unsyncedBlocks) {
            int fate = random == null ? 0 : random.nextInt(3);
            if (fate == 0) {
                punch(block);
            } else if (fate == 1 && files.containsKey(block.file())) {
                overwrite(block, ByteBuffer.wrap(new byte[] {(byte) 0xa5}));
            }
        }
        unsyncedBlocks.clear();
    }

    /** Each task that the scheduler gets completes one request when it is run. */
    ExtentDevice open(MemoryDisk disk, MemoryStore user, Consumer<Runnable> scheduler) {
        return new Device(disk, user, scheduler);
    }

    private void punch(Extent hole) {
        NavigableMap<Integer, byte[]> blocks = files.get(hole.file());
        if (blocks != null) {
            blocks.subMap(hole.offset(), hole.end()).clear();
        }
    }

    /** One process's use of the files. It throws on misuse that the real device would let pass. */
    private final class Device implements ExtentDevice {
        private final MemoryDisk disk;
        private final MemoryStore user;
        private final Consumer<Runnable> scheduler;
        private final Deque<Runnable> completions = new ArrayDeque<>();
        private final List<Runnable> waiters = new ArrayList<>();
        private boolean syncing;
        private boolean failed;

        Device(MemoryDisk disk, MemoryStore user, Consumer<Runnable> scheduler) {
            this.disk = disk;
            this.user = user;
            this.scheduler = scheduler;
        }

        @Override
        public boolean makesHoles() {
            return true;
        }

        @Override
        public int fileBytes() {
            return FILE_BYTES;
        }

        @Override
        public Set<Integer> files() {
            return MemoryExtents.this.files();
        }

        @Override
        public int length(int file) {
            NavigableMap<Integer, byte[]> blocks = files.get(file);
            return blocks == null || blocks.isEmpty() ? 0 : blocks.lastKey() + Extent.BLOCK_BYTES;
        }

        @Override
        public long copyMark() {
            return copyMark;
        }

        @Override
        public void renewCopyMark() {
            copyMark++;
        }

        @Override
        public void write(Extent extent, ByteBuffer bytes) {
            if (length(extent.file()) > extent.offset()) {
                throw new IllegalStateException(extent + " is not at the end of its file");
            }
            failed |= disk.failingWrites();
            if (disk.usedBy(user) && !failed) {
                overwrite(extent, bytes);
                for (int offset = extent.offset(); offset < extent.end(); offset += Extent.BLOCK_BYTES) {
                    unsyncedBlocks.add(new Extent(extent.file(), offset, Extent.BLOCK_BYTES));
                }
            }
        }

        @Override
        public void sync(Runnable onDurable) {
            waiters.add(onDurable);
        }

        /** Simulated time stands still within a call. */
        @Override
        public boolean awaitProgress() {
            return false;
        }

        @Override
        public byte @Nullable [] read(Extent extent) {
            NavigableMap<Integer, byte[]> blocks = files.get(extent.file());
            if (blocks == null) {
                return null;
            }
            byte[] bytes = new byte[extent.length()];
            blocks.subMap(extent.offset(), extent.end()).forEach((offset, block) -> {
                int at = offset - extent.offset();
                System.arraycopy(block, 0, bytes, at, Math.min(block.length, bytes.length - at));
            });
            return bytes;
        }

        @Override
        public void read(Extent extent, Consumer<byte @Nullable []> done) {
            later(() -> {
                byte[] bytes = read(extent);
                completions.add(() -> done.accept(bytes));
            });
        }

        @Override
        public void free(List<Extent> holes, Set<Integer> whole, Consumer<Boolean> done) {
            whole.forEach(file -> later(() -> delete(file)));
            holes.forEach(hole -> later(() -> punch(hole)));
            later(() -> {
                whole.forEach(MemoryExtents.this::delete);
                holes.forEach(MemoryExtents.this::punch);
                completions.add(() -> done.accept(true));
            });
        }

        @Override
        public void hurry() {}

        @Override
        public int poll() {
            startSync();
            if (failed) {
                throw new StorageException("simulated failure of an extent write");
            }
            int ran = 0;
            for (; !completions.isEmpty() && disk.usedBy(user); ran++) {
                completions.remove().run();
            }
            return ran;
        }

        @Override
        public void close() {
            if (disk.usedBy(user)) {
                if (failed || (disk.failingSyncs() && !unsyncedBlocks.isEmpty())) {
                    crash(null);
                    throw new StorageException("simulated failure of an extent write");
                }
                unsyncedBlocks.clear();
            }
        }

        private void startSync() {
            if (syncing || failed || waiters.isEmpty()) {
                return;
            }
            syncing = true;
            List<Runnable> served = List.copyOf(waiters);
            waiters.clear();
            int blocks = unsyncedBlocks.size();
            later(() -> {
                failed |= disk.failingSyncs();
                if (!failed) {
                    IntStream.range(0, blocks).forEach(block -> unsyncedBlocks.remove());
                    completions.addAll(served);
                    syncing = false;
                }
            });
        }

        private void later(Runnable task) {
            scheduler.accept(() -> {
                if (disk.usedBy(user)) {
                    task.run();
                }
            });
        }
    }
}
