package io.nacre.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

final class Fixtures {
    static final Column INDEX = new Column("index", Column.Use.INDEX);
    static final Column BULK = new Column("bulk", Column.Use.BULK);
    static final List<Column> COLUMNS = List.of(INDEX, BULK);

    private Fixtures() {}

    static RocksStore open(Path dir) {
        return RocksStore.open(dir, COLUMNS, RocksStore.Settings.MONITOR, () -> {});
    }

    static byte[] key(int n) {
        return ByteBuffer.allocate(4).putInt(n).array();
    }

    static byte[] value(int n) {
        byte[] value = new byte[1024];
        new SplittableRandom(n).nextBytes(value);
        return value;
    }

    static Batch batch(int n) {
        return new Batch().put(INDEX, key(n), key(n)).put(BULK, key(n), value(n));
    }

    static void sync(KeyValueStore store) {
        var durable = new AtomicBoolean();
        store.sync(() -> durable.set(true));
        while (!durable.get()) {
            store.poll();
            LockSupport.parkNanos(100_000);
        }
    }

    /** How many batches the store holds, once it is known that they are whole and have no gap. */
    static int wholeBatches(KeyValueStore store) {
        int n = 0;
        for (; store.get(INDEX, key(n)) != null; n++) {
            assertThat(store.get(BULK, key(n))).isEqualTo(value(n));
        }
        try (Cursor rest = store.scan(BULK, key(n), key(-1))) {
            assertThat(rest.valid()).isFalse();
        }
        return n;
    }

    /** The test's own timeout is the bound. */
    static void await(Callable<Boolean> condition) throws Exception {
        while (!condition.call()) {
            Thread.sleep(1);
        }
    }

    /** The names that RocksDB may give to its next files. */
    static List<Path> nextFiles(Path dir, String suffix) {
        return IntStream.range(1, 200)
                .mapToObj(number -> dir.resolve("%06d%s".formatted(number, suffix)))
                .filter(Files::notExists)
                .toList();
    }

    static List<Path> files(Path dir, String suffix) throws IOException {
        try (Stream<Path> files = Files.list(dir)) {
            return files.filter(file -> file.toString().endsWith(suffix))
                    .sorted()
                    .toList();
        }
    }

    /** Deletes the file for a negative length. Returns what it held. */
    static byte[] cut(Path file, int keptBytes) throws IOException {
        byte[] whole = Files.readAllBytes(file);
        Files.delete(file);
        if (keptBytes >= 0) {
            Files.write(file, Arrays.copyOf(whole, keptBytes));
        }
        return whole;
    }

    static void flip(Path file, long offset) throws IOException {
        try (var bytes = new RandomAccessFile(file.toFile(), "rw")) {
            bytes.seek(offset);
            int old = bytes.read();
            bytes.seek(offset);
            bytes.write(~old);
        }
    }
}
