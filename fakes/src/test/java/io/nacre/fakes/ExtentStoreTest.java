package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.Cursor;
import io.nacre.storage.ExtentFiles;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.RocksStore;
import io.nacre.storage.StorageException;
import io.nacre.storage.extent.Extent;
import io.nacre.storage.extent.ExtentRecords;
import io.nacre.storage.extent.ExtentStore;
import io.nacre.wire.Payload;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the extent store to a plain one, on the simulated disk through crashes, and on real files. */
class ExtentStoreTest {
    private static final Column BULK = new Column("bulk", Column.Use.BULK);
    private static final Column INDEX = new Column("index", Column.Use.INDEX);
    private static final List<Column> COLUMNS = List.of(BULK, INDEX, ExtentRecords.COLUMN);
    private static final RocksStore.Settings SETTINGS = new RocksStore.Settings(1 << 20, 1 << 20, null, false);
    private static final byte[] FIRST = {0};
    private static final byte[] END = {100};

    @Test
    void aCrashKeepsAPrefixWithEverySyncedBatchAndLeaksNothing() {
        for (int seed = 0; seed < 150; seed++) {
            var random = new Random(seed);
            var disk = new MemoryDisk();
            var model = new MemoryDisk();
            for (int life = 0; life < 3; life++) {
                List<Runnable> tasks = new ArrayList<>();
                ExtentStore store = disk.openWithExtents(tasks::add);
                KeyValueStore plain = model.open(Runnable::run);
                List<MemoryDisk> states = new ArrayList<>(List.of(model.copy()));
                int[] synced = {0};
                for (int step = random.nextInt(40); step > 0; step--) {
                    write(random, store, plain);
                    states.add(model.copy());
                    int count = states.size() - 1;
                    if (random.nextInt(3) == 0) {
                        store.sync(() -> synced[0] = count);
                    }
                    compare(random, store, plain);
                    for (int turn = random.nextInt(4); turn > 0; turn--) {
                        store.poll();
                        if (!tasks.isEmpty()) {
                            tasks.remove(random.nextInt(tasks.size())).run();
                        }
                    }
                }
                disk.crash(random);
                List<String> left = contents(disk.copy().openToRead());
                model = states.subList(synced[0], states.size()).stream()
                        .filter(state ->
                                contents(state.copy().open(Runnable::run)).equals(left))
                        .findFirst()
                        .orElse(null);
                assertThat(model).as("seed %d", seed).isNotNull();
            }
            ExtentStore store = disk.openWithExtents(Runnable::run);
            settle(store, () -> disk.extents().bytes() == paddedBytes(disk));
            store.write(new Batch().deleteRange(BULK, FIRST, END));
            settle(store, () -> disk.extents().files().isEmpty() && store.extentBytes() == 0);
        }
    }

    @Test
    void realFilesGiveTheSameAnswersAndTheirSpaceBack(@TempDir Path dir) {
        var random = new Random(1);
        KeyValueStore plain = new MemoryDisk().open(Runnable::run);
        for (int life = 0; life < 3; life++) {
            try (ExtentStore store = open(dir)) {
                assertThat(store.mayBeTorn()).isFalse();
                for (int step = 0; step < 150; step++) {
                    write(random, store, plain);
                    compare(random, store, plain);
                    store.reclaim();
                    store.poll();
                }
            }
        }
        try (ExtentStore store =
                RocksStore.open(dir, COLUMNS, SETTINGS.asReadOnly(), () -> {}).withExtents()) {
            assertThat(contents(store)).isEqualTo(contents(plain));
        }
        try (ExtentStore store = open(dir)) {
            store.write(new Batch().deleteRange(BULK, FIRST, END));
            settle(store, () -> store.extentBytes() == 0);
            assertThat(dir).isDirectoryNotContaining("glob:**.extent");
        }
    }

    @Test
    void aHoleGivesSpaceBackAndSparesItsNeighbours(@TempDir Path dir) throws IOException, InterruptedException {
        byte[] value = bytes(new Random(1), (3 << 20) + 1);
        try (ExtentStore store = open(dir)) {
            for (byte key = 0; key < 3; key++) {
                store.write(new Batch().putLarge(BULK, new byte[] {key}, ByteBuffer.wrap(value)));
            }
            store.write(new Batch().delete(BULK, new byte[] {1}));
            settle(store, () -> store.extentBytes() < 7 << 20);
            assertThat(store.getAll(BULK, List.of(new byte[] {0}, new byte[] {1}, new byte[] {2})))
                    .containsExactly(value, null, value);
        }
        Process du = new ProcessBuilder("du", "-k", dir.resolve("000001.extent").toString()).start();
        String kilobytes =
                new String(du.getInputStream().readAllBytes(), StandardCharsets.UTF_8).replaceAll("(?s)\\s.*", "");
        assertThat(du.waitFor()).isZero();
        assertThat(Integer.parseInt(kilobytes)).isLessThan(7 << 10);
    }

    @Test
    void aReadUnderWayKeepsItsExtent() {
        var disk = new MemoryDisk();
        List<Runnable> tasks = new ArrayList<>();
        ExtentStore store = disk.openWithExtents(tasks::add);
        byte[] value = bytes(new Random(1), 5000);
        store.write(new Batch().putLarge(BULK, FIRST, ByteBuffer.wrap(value)));
        drain(store, tasks);
        List<ByteBuffer> read = new ArrayList<>();
        store.fetch(BULK, List.of(FIRST), read::addAll);
        Runnable slowRead = tasks.remove(0);
        store.write(new Batch().delete(BULK, FIRST));
        drain(store, tasks);
        slowRead.run();
        drain(store, tasks);
        assertThat(read).containsExactly(ByteBuffer.wrap(value));
        assertThat(disk.extents().files()).isEmpty();
    }

    @Test
    void aCopyOfAnOpenStoreFreesNothingUntilItIsVerified(@TempDir Path dir, @TempDir Path copy) throws IOException {
        try (ExtentStore store = open(dir)) {
            store.write(new Batch().putLarge(BULK, FIRST, ByteBuffer.allocate(5000)));
            sync(store);
            try (Stream<Path> files = Files.list(dir)) {
                for (Path file : files.filter(each -> !each.endsWith("BALLAST")).toList()) {
                    Files.copy(file, copy.resolve(file.getFileName()));
                }
            }
        }
        for (int start = 0; start < 2; start++) {
            try (ExtentStore store = open(copy)) {
                assertThat(store.mayBeTorn()).isTrue();
                store.write(new Batch().delete(BULK, FIRST));
                store.reclaim();
                sync(store);
                sync(store);
                assertThat(copy).isDirectoryContaining("glob:**.extent");
            }
        }
        try (ExtentStore store = open(copy)) {
            store.markVerified();
            settle(store, () -> store.extentBytes() == 0);
            assertThat(copy).isDirectoryNotContaining("glob:**.extent");
        }
    }

    @Test
    void aDeletedFileIsDamageOnBothDevices(@TempDir Path dir) throws IOException {
        var disk = new MemoryDisk();
        try (ExtentStore real = open(dir);
                ExtentStore fake = disk.openWithExtents(Runnable::run)) {
            for (ExtentStore store : List.of(real, fake)) {
                store.write(new Batch().putLarge(BULK, FIRST, ByteBuffer.allocate(5000)));
                sync(store);
            }
            Files.delete(dir.resolve("000001.extent"));
            disk.extents().delete(1);
            for (ExtentStore store : List.of(real, fake)) {
                assertThatThrownBy(() -> store.get(BULK, FIRST))
                        .isInstanceOf(CorruptionException.class)
                        .hasMessageContaining("extent file 1 is missing");
                List<ByteBuffer> read = new ArrayList<>();
                store.fetch(BULK, List.of(FIRST), read::addAll);
                settle(store, () -> !read.isEmpty());
                assertThat(read).containsOnlyNulls();
                store.write(new Batch().delete(BULK, FIRST));
                settle(store, () -> store.extentBytes() == 0);
            }
        }
    }

    @Test
    void valuesThatWaitBehindAnExtentCongestTheStore() {
        List<Runnable> tasks = new ArrayList<>();
        ExtentStore store = new MemoryDisk().openWithExtents(tasks::add);
        store.write(new Batch().putLarge(BULK, FIRST, ByteBuffer.allocate(5000)));
        assertThat(store.congested()).isFalse();
        store.write(new Batch().put(BULK, END, new byte[32 << 20]));
        assertThat(store.congested()).isTrue();
        drain(store, tasks);
        assertThat(store.congested()).isFalse();
    }

    @Test
    void aWriterThatIgnoresCongestionWaitsForTheDisk(@TempDir Path dir) {
        byte[] value = new byte[1 << 20];
        try (ExtentStore store = open(dir)) {
            for (byte key = 0; key < 64; key++) {
                store.write(new Batch().putLarge(BULK, new byte[] {key}, ByteBuffer.wrap(value)));
            }
            assertThat(store.congested()).isTrue();
            store.poll();
            assertThat(store.congested()).isFalse();
        }
    }

    @Test
    void aNewExtentLeavesNoDeletionAmongTheSmallValues(@TempDir Path dir) {
        KeyValueStore records = new MemoryDisk().open(Runnable::run);
        List<Batch.Change> changes = new ArrayList<>();
        var watched = (KeyValueStore) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {KeyValueStore.class}, (proxy, method, args) -> {
                    if (method.getName().equals("write")) {
                        changes.addAll(((Batch) args[0]).changes());
                    }
                    return method.invoke(records, args);
                });
        try (ExtentStore store = ExtentStore.open(watched, ExtentFiles.open(dir, () -> {}))) {
            store.write(new Batch().putLarge(BULK, FIRST, ByteBuffer.allocate(5000)));
            sync(store);
        }
        assertThat(changes).extracting(Batch.Change::column).containsOnly(ExtentRecords.COLUMN);
    }

    @Test
    void aFileThatCannotBeFreedKeepsNoOtherFilesSpace(@TempDir Path dir) throws IOException {
        Files.createDirectories(dir.resolve("000001.extent/obstacle"));
        Path sound = Files.write(dir.resolve("000002.extent"), bytes(new Random(1), Extent.BLOCK_BYTES));
        try (ExtentFiles files = ExtentFiles.open(dir, () -> {})) {
            List<Boolean> results = new ArrayList<>();
            files.free(List.of(new Extent(2, 0, Extent.BLOCK_BYTES)), Set.of(1), results::add);
            files.hurry();
            await(() -> files.poll() > 0);
            assertThat(results).containsExactly(false);
        }
        assertThat(sound).hasBinaryContent(new byte[Extent.BLOCK_BYTES]);
    }

    @Test
    void aFailureOfAReadingThreadReachesItsCaller(@TempDir Path dir) throws IOException {
        Files.createFile(dir.resolve("000001.extent"));
        try (ExtentFiles files = ExtentFiles.toRead(dir)) {
            files.read(new Extent(1, 0, -1), bytes -> {});
            assertThatThrownBy(() -> await(() -> files.poll() > 0))
                    .isInstanceOf(StorageException.class)
                    .hasMessageContaining("cannot read");
        }
    }

    @Test
    void aCopyIsNoticedIfOnlyTheFilesThatDifferArePutBack(@TempDir Path dir, @TempDir Path copy) throws IOException {
        try (ExtentStore store = open(dir)) {
            store.write(new Batch().putLarge(BULK, FIRST, ByteBuffer.allocate(5000)));
            sync(store);
            for (Path file : allButTheMark(dir)) {
                Files.copy(file, copy.resolve(file.getFileName()));
            }
            // The kernel's clock for files moves only with its tick.
            long markedAt = Files.getLastModifiedTime(dir.resolve("EXTENTS")).toMillis();
            await(() -> System.currentTimeMillis() > markedAt + 50);
        }
        for (Path file : allButTheMark(dir)) {
            Files.delete(file);
        }
        for (Path file : allButTheMark(copy)) {
            Files.copy(file, dir.resolve(file.getFileName()));
        }
        try (ExtentStore store = open(dir)) {
            assertThat(store.mayBeTorn()).isTrue();
        }
    }

    private static ExtentStore open(Path dir) {
        return RocksStore.open(dir, COLUMNS, SETTINGS, () -> {}).withExtents();
    }

    private static void write(Random random, KeyValueStore store, KeyValueStore plain) {
        var batch = new Batch();
        var same = new Batch();
        for (int count = random.nextInt(1, 6); count > 0; count--) {
            Column column = random.nextInt(3) == 0 ? INDEX : BULK;
            byte[] key = key(random);
            int kind = random.nextInt(10);
            if (kind < 5 && column.equals(BULK)) {
                byte[] value = bytes(
                        random, List.of(1, 4096, 4097, 8192, 20_000, 70_000).get(random.nextInt(6)));
                batch.putLarge(column, key, ByteBuffer.wrap(value));
                same.put(column, key, value);
            } else {
                Batch.Change change = kind < 7
                        ? new Batch.Put(column, key, bytes(random, random.nextInt(20)))
                        : kind < 9 ? new Batch.Delete(column, key) : new Batch.DeleteRange(column, key, key(random));
                batch.add(change);
                same.add(change);
            }
        }
        store.write(batch);
        plain.write(same);
    }

    private static void compare(Random random, KeyValueStore store, KeyValueStore plain) {
        Column column = random.nextBoolean() ? INDEX : BULK;
        List<byte[]> keys = Stream.generate(() -> key(random))
                .limit(4)
                .sorted(Arrays::compareUnsigned)
                .toList();
        assertThat(store.getAll(column, keys)).containsExactlyElementsOf(plain.getAll(column, keys));
        assertThat(store.get(column, keys.get(0))).isEqualTo(plain.get(column, keys.get(0)));
        assertThat(walk(store, column, keys.get(0), keys.get(1), keys.get(3)))
                .isEqualTo(walk(plain, column, keys.get(0), keys.get(1), keys.get(3)));
        plain.fetch(
                column,
                keys,
                expected ->
                        store.fetch(column, keys, values -> assertThat(values).isEqualTo(expected)));
    }

    private static List<String> contents(KeyValueStore store) {
        return Stream.of(BULK, INDEX)
                .flatMap(column -> walk(store, column, FIRST, FIRST, END).stream())
                .toList();
    }

    private static List<String> walk(KeyValueStore store, Column column, byte[] from, byte[] seek, byte[] to) {
        List<String> entries = new ArrayList<>();
        try (Cursor cursor = store.scan(column, from, to)) {
            entries.add(column.name() + (cursor.valid() ? Arrays.toString(cursor.key()) : ""));
            for (cursor.seek(seek); cursor.valid(); cursor.next()) {
                entries.add(Arrays.toString(cursor.key()) + Payload.of(cursor.value()));
            }
        }
        return entries;
    }

    private static long paddedBytes(MemoryDisk disk) {
        return disk
                .contents(ExtentRecords.COLUMN)
                .subMap(ExtentRecords.addressKey(FIRST), ExtentRecords.addressKey(END))
                .values()
                .stream()
                .mapToLong(value -> Extent.decode(ByteBuffer.wrap(value)).paddedLength())
                .sum();
    }

    private static void sync(ExtentStore store) {
        var durable = new AtomicBoolean();
        store.sync(() -> durable.set(true));
        settle(store, durable::get);
    }

    private static void settle(ExtentStore store, BooleanSupplier done) {
        for (int turn = 0; !done.getAsBoolean(); turn++) {
            assertThat(turn).as("turns until it settles").isLessThan(30_000);
            store.reclaim();
            if (store.poll() == 0 && turn > 20) {
                LockSupport.parkNanos(1_000_000);
            }
        }
    }

    private static List<Path> allButTheMark(Path dir) throws IOException {
        try (Stream<Path> files = Files.list(dir)) {
            return files.filter(file -> !file.endsWith("EXTENTS") && !file.endsWith("BALLAST"))
                    .toList();
        }
    }

    private static void await(BooleanSupplier done) {
        for (int turn = 0; !done.getAsBoolean(); turn++) {
            assertThat(turn).as("turns of waiting").isLessThan(30_000);
            LockSupport.parkNanos(1_000_000);
        }
    }

    private static void drain(ExtentStore store, List<Runnable> tasks) {
        for (store.poll(); store.poll() > 0 || !tasks.isEmpty(); ) {
            if (!tasks.isEmpty()) {
                tasks.remove(0).run();
            }
        }
    }

    private static byte[] key(Random random) {
        return new byte[] {(byte) random.nextInt(12)};
    }

    private static byte[] bytes(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
