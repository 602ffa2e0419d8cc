package io.nacre.storage;

import io.nacre.storage.extent.ExtentStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Options;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileReader;
import org.rocksdb.TableProperties;

/**
 * What can be read of a store, however damaged, through a temporary directory of links to its files. The store itself is
 * only read. If there are {@link #findings}, values may be missing or old, and batches may be there in part.
 */
public final class SalvagedStore implements KeyValueStore {
    private final Path dir;
    private final List<Column> columns;
    private final RocksStore.Settings settings;
    private final Path links;
    private final List<String> findings = new ArrayList<>();
    // Tables that a crash left half-written are among these, so they count only if the manifest is no help.
    private final List<String> unreadable = new ArrayList<>();
    private final RocksStore store;
    private boolean closed;

    private SalvagedStore(Path dir, List<Column> columns, RocksStore.Settings settings, Path links)
            throws RocksDBException, IOException {
        this.dir = dir;
        this.columns = columns;
        this.settings = settings.asReadOnly();
        this.links = links;
        if (diagnose()) {
            link(StoreFiles.LOG.in(settings.walDirOr(dir)).values());
        }
        NavigableMap<Long, RebuiltManifest.Table> tables = linkSoundTables();
        link(StoreFiles.BLOB.in(dir).values());
        Database database = openByOwnManifest(tables);
        if (database == null) {
            findings.add("its MANIFEST does not fit the files that are left, so they are read without it");
            RebuiltManifest.write(links, columns, tables.values(), StoreFiles.BLOB.in(links));
            database = openLinks();
        }
        store = new RocksStore(database, null);
    }

    public static SalvagedStore open(Path dir, List<Column> columns, RocksStore.Settings settings) {
        NativeLibrary.load();
        try {
            Path links = Files.createTempDirectory("nacre-salvage-");
            try {
                return new SalvagedStore(dir, columns, settings, links);
            } catch (RocksDBException | IOException | RuntimeException e) {
                delete(links);
                throw e;
            }
        } catch (RocksDBException | IOException e) {
            throw Database.failure(dir, "salvage", e);
        }
    }

    /** This store with the extent files of its directory. Closing either closes this. */
    public ExtentStore withExtents() {
        return ExtentStore.toRead(this, ExtentFiles.toRead(dir));
    }

    /** What is wrong with the store as a whole. Empty if it would start. */
    public List<String> findings() {
        return List.copyOf(findings);
    }

    @Override
    public byte @Nullable [] get(Column column, byte[] key) {
        // See RebuiltManifest for why this is a scan.
        try (Cursor cursor = store.scan(column, key, Arrays.copyOf(key, key.length + 1))) {
            return cursor.valid() ? cursor.value() : null;
        } catch (StorageException e) {
            // A missing file is damage too, and its link means nothing to the reader.
            String reason = Objects.requireNonNullElse(e.getCause(), e).getMessage();
            throw new CorruptionException(String.valueOf(reason).replace(links.toString(), dir.toString()), e);
        }
    }

    @Override
    public List<byte @Nullable []> getAll(Column column, List<byte[]> keys) {
        List<byte @Nullable []> values = new ArrayList<>();
        keys.forEach(key -> values.add(get(column, key)));
        return values;
    }

    @Override
    public Cursor scan(Column column, byte[] from, byte[] to) {
        return store.scan(column, from, to);
    }

    @Override
    public void write(Batch batch) {
        store.write(batch);
    }

    @Override
    public void sync(Runnable onDurable) {
        store.sync(onDurable);
    }

    @Override
    public int poll() {
        return store.poll();
    }

    @Override
    public boolean congested() {
        return store.congested();
    }

    @Override
    public Space space() {
        return store.space();
    }

    @Override
    public void reclaim() {
        store.reclaim();
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        store.close();
        try {
            delete(links);
        } catch (IOException e) {
            throw new StorageException("cannot remove %s (%s); remove it by hand".formatted(links, e), e);
        }
    }

    /** Notes why the store would not start, and returns whether the log may be its own. */
    private boolean diagnose() {
        try {
            RocksStore.open(dir, columns, settings, () -> {}).close();
        } catch (StorageException e) {
            findings.add(String.valueOf(e.getMessage()));
            return !(e instanceof WrongDeviceException);
        }
        return true;
    }

    private NavigableMap<Long, RebuiltManifest.Table> linkSoundTables() throws IOException {
        NavigableMap<Long, RebuiltManifest.Table> tables = new TreeMap<>();
        for (Map.Entry<Long, Path> file : StoreFiles.TABLE.in(dir).entrySet()) {
            try (var options = new Options();
                    var reader = new SstFileReader(options)) {
                reader.open(file.getValue().toString());
                TableProperties about = reader.getTableProperties();
                // A bad block fails the reads of its keys in all tables. A table's only block covers every key.
                if (about.getNumDataBlocks() <= 1) {
                    reader.verifyChecksum();
                }
                if (about.getColumnFamilyId() >= 1 && about.getColumnFamilyId() <= columns.size()) {
                    tables.put(
                            file.getKey(),
                            new RebuiltManifest.Table(
                                    file.getKey(),
                                    Files.size(file.getValue()),
                                    about.getColumnFamilyId(),
                                    about.getCreationTime()));
                    link(List.of(file.getValue()));
                }
            } catch (RocksDBException e) {
                unreadable.add("%s is unreadable (%s)".formatted(file.getValue(), e.getMessage()));
            }
        }
        return tables;
    }

    /** Null if the manifest is damaged, needs a table or log that is lost, or may have lost its own end. */
    private @Nullable Database openByOwnManifest(NavigableMap<Long, RebuiltManifest.Table> tables) throws IOException {
        List<Path> own = new ArrayList<>(StoreFiles.MANIFEST.in(dir).values());
        own.add(dir.resolve(StoreFiles.CURRENT));
        link(own);
        try {
            Database database = openLinks();
            List<Long> live = database.liveFiles().stream()
                    .flatMap(file -> StoreFiles.TABLE.number(file).stream())
                    .toList();
            // A crash leaves tables that the manifest does not name, but then the store is whole without them.
            if (tables.keySet().containsAll(live) && (findings.isEmpty() || live.size() == tables.size())) {
                return database;
            }
            database.close();
        } catch (RocksDBException e) {
            // The caller reports it, and goes on without the manifest.
        }
        findings.addAll(unreadable);
        // The rebuilt ones must not be written through these links.
        for (Path file : own) {
            Files.delete(links.resolve(file.getFileName()));
        }
        return null;
    }

    private Database openLinks() throws RocksDBException, IOException {
        return Database.open(links, columns, settings.withWalDir(links), WalReplayMode.ANY_RECORD);
    }

    private void link(Iterable<Path> files) throws IOException {
        for (Path file : files) {
            Files.createSymbolicLink(links.resolve(file.getFileName()), file.toAbsolutePath());
        }
    }

    private static void delete(Path links) throws IOException {
        try (Stream<Path> files = Files.list(links)) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
        }
        Files.delete(links);
    }
}
