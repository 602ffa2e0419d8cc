package io.nacre.storage;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The file systems under a store. A reserve on them is kept from new data, since RocksDB needs room to flush, to
 * compact and so to delete. Up to half of the reserve is held as ballast, where other programs cannot take it.
 */
final class Volume {
    private static final int MEMTABLES_IN_RESERVE = 8;
    private static final int MEMTABLES_IN_DISK = 64;
    private static final long MIN_MEMTABLE_BYTES = 1 << 17;
    /** For the daemon's other files on the same disk, chiefly the network driver's buffers. */
    private static final long SCRATCH_BYTES = 32 << 20;

    private static final int SCRATCH_PER_STORED_BYTE = 32;

    private final Path dir;
    private final FileStore data;
    private final FileStore wal;
    private final Ballast ballast;
    private final long memtableBytes;
    private final long reserveBytes;
    private volatile long extentBytes;

    /** Creates the directories, and releases the ballast if the store could not be opened without its room. */
    Volume(Path dir, RocksStore.Settings settings) throws IOException {
        Path walDir = settings.walDirOr(dir);
        Directories.create(dir);
        Directories.create(walDir);
        this.dir = dir;
        data = Files.getFileStore(dir);
        wal = Files.getFileStore(walDir);
        ballast = new Ballast(dir);
        long smallest = Math.min(settings.capacityBytes(), Math.min(data.getTotalSpace(), wal.getTotalSpace()));
        memtableBytes = Math.max(MIN_MEMTABLE_BYTES, Math.min(settings.memtableBytes(), smallest / MEMTABLES_IN_DISK));
        reserveBytes = MEMTABLES_IN_RESERVE * memtableBytes + SCRATCH_BYTES;
        if (data.getUsableSpace() < reserveBytes / 2) {
            ballast.release();
        }
    }

    /** Smaller than the settings say where space is small: the WAL, the blob files and the reserve follow it. */
    long memtableBytes() {
        return memtableBytes;
    }

    /** Counts the unflushed bytes a second time, since a flush copies them out of the WAL. */
    Space space(long unflushedBytes) throws IOException {
        if (data.getUsableSpace() < reserveBytes / 4) {
            ballast.release();
        }
        Space space = of(data, ballast.bytes() - unflushedBytes);
        // The WAL is bounded, so a device of its own matters only once that is nearly exhausted.
        return wal.equals(data) || wal.getUsableSpace() > reserveBytes ? space : of(wal, 0);
    }

    void onExtents(long bytes) {
        extentBytes = bytes;
    }

    /** The ballast follows what a restart may have to rewrite, so that an empty store stays small. */
    void growBallast(long storedBytes) throws IOException {
        long spare = data.getUsableSpace() + ballast.bytes() - reserveBytes / 2;
        long needed = storedBytes + Math.min(SCRATCH_BYTES, SCRATCH_PER_STORED_BYTE * (storedBytes + extentBytes));
        ballast.shrinkTo(needed);
        ballast.growTowards(Math.min(spare, Math.min(reserveBytes / 2, needed)));
    }

    /** The share of the blob files, oldest first, that one compaction has the room to rewrite. */
    double rewritableShare() throws IOException {
        List<Path> blobs;
        try (Stream<Path> files = Files.list(dir)) {
            blobs = files.filter(file -> file.toString().endsWith(".blob"))
                    .sorted(Comparator.comparingInt(
                                    (Path file) -> file.toString().length())
                            .thenComparing(Comparator.naturalOrder()))
                    .toList();
        }
        long room = data.getUsableSpace() * 2 / 3;
        int fitting = 0;
        for (Path blob : blobs) {
            room -= blob.toFile().length();
            if (room < 0) {
                // RocksDB rounds the share down to whole files.
                return fitting == 0 ? 0 : (fitting + 0.5) / blobs.size();
            }
            fitting++;
        }
        return 1;
    }

    /** Leaves out the blocks that the file system keeps for its administrator, as df does. */
    private Space of(FileStore disk, long correctionBytes) throws IOException {
        long usable = disk.getUsableSpace();
        long total = disk.getTotalSpace() - disk.getUnallocatedSpace() + usable;
        return Space.of(total, usable + correctionBytes - reserveBytes);
    }
}
