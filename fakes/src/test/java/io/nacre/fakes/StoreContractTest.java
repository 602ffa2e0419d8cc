package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.RocksStore;
import io.nacre.storage.Space;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the simulated disk to the real store. */
class StoreContractTest {
    private static final List<Column> COLUMNS = Stream.of(Column.Use.values())
            .map(use -> new Column(use.name(), use))
            .toList();
    private static final byte[] KEY_BYTES = {0, 1, 2, 0x7F, (byte) 0x80, (byte) 0xFF};
    private static final int[] VALUE_SIZES = {0, 1, 127, 128, 511, 512, 1024, 20_000};

    @Test
    void theSameOperationsGiveTheSameAnswers(@TempDir Path dir) {
        var disk = new MemoryDisk();
        var settings = new RocksStore.Settings(1 << 20, 1 << 19, null, false);
        for (int seed = 0; seed < 4; seed++) {
            try (var fake = disk.open(Runnable::run);
                    var real = RocksStore.open(dir, COLUMNS, settings, () -> {})) {
                var fakeRandom = new Random(seed);
                var realRandom = new Random(seed);
                for (int step = 0; step < 1500; step++) {
                    assertThat(step(fake, fakeRandom))
                            .as("seed %d, step %d", seed, step)
                            .isEqualTo(step(real, realRandom));
                }
            }
        }
    }

    @Test
    void writesTakeSpaceAtOnceAndReclaimingGivesDeletedDataBack(@TempDir Path dir) {
        int capacity = 8 << 20;
        var disk = new MemoryDisk();
        disk.setCapacity(capacity);
        var settings = new RocksStore.Settings(1 << 20, 1 << 20, null, false).withCapacity(capacity);
        try (var fake = disk.open(Runnable::run);
                var real = RocksStore.open(dir, COLUMNS, settings, () -> {})) {
            for (KeyValueStore store : List.of(fake, real)) {
                Column bulk = new Column(Column.Use.BULK.name(), Column.Use.BULK);
                assertThat(store.space().usedBytes()).isLessThan(capacity / 50L);
                for (byte key = 0; key < 64; key++) {
                    store.write(new Batch().put(bulk, new byte[] {key}, new byte[1 << 16]));
                }
                // The real store's figure may lag by the last few writes.
                Space half = store.space();
                assertThat(half.usedBytes()).isBetween(capacity * 7L / 16, capacity * 3L / 4);
                assertThat(half.usedBytes() + half.availableBytes()).isEqualTo(capacity);
                // Every file keeps some live data, so none can simply be dropped.
                for (int key = 0; key < 64; key += 4) {
                    store.write(new Batch().delete(bulk, new byte[] {(byte) key}));
                }
                for (int waits = 0; waits < 3000 && store.space().usedBytes() > capacity * 2L / 5; waits++) {
                    store.reclaim();
                    LockSupport.parkNanos(10_000_000);
                }
                assertThat(store.space().usedBytes()).isBetween(capacity * 3L / 8, capacity * 2L / 5);
            }
        }
    }

    private static List<Object> step(KeyValueStore store, Random random) {
        List<Object> seen = new ArrayList<>();
        Column column = column(random);
        int choice = random.nextInt(50);
        if (choice < 20) {
            store.write(batch(random));
        } else if (choice < 28) {
            seen.add(comparable(store.get(column, key(random))));
        } else if (choice < 36) {
            List<byte[]> keys =
                    Stream.generate(() -> key(random)).limit(random.nextInt(20)).toList();
            store.getAll(column, keys).forEach(value -> seen.add(comparable(value)));
        } else if (choice < 49) {
            try (Cursor cursor = store.scan(column, key(random), key(random))) {
                for (int moves = 0; moves < 100 && cursor.valid(); moves++) {
                    seen.add(comparable(cursor.key()));
                    seen.add(comparable(cursor.value()));
                    if (random.nextInt(20) == 0) {
                        cursor.seek(key(random));
                    } else {
                        cursor.next();
                    }
                }
            }
        } else {
            store.sync(() -> seen.add("first"));
            store.write(batch(random));
            store.sync(() -> store.sync(() -> seen.add("nested")));
            store.sync(() -> seen.add("third"));
            seen.add("before any poll");
            for (int ran = 0; ran < 4; ran += store.poll()) {
                LockSupport.parkNanos(100_000);
            }
        }
        return seen;
    }

    private static Batch batch(Random random) {
        var batch = new Batch();
        for (int left = random.nextInt(25); left > 0; left--) {
            int choice = random.nextInt(60);
            if (choice == 0) {
                batch.deleteRange(column(random), key(random), key(random));
            } else if (choice < 8) {
                batch.delete(column(random), key(random));
            } else {
                byte[] value = new byte[VALUE_SIZES[random.nextInt(VALUE_SIZES.length)]];
                Arrays.fill(value, (byte) random.nextInt());
                batch.put(column(random), key(random), value);
            }
        }
        return batch;
    }

    private static Column column(Random random) {
        return COLUMNS.get(random.nextInt(COLUMNS.size()));
    }

    private static byte[] key(Random random) {
        byte[] key = new byte[random.nextInt(4)];
        for (int i = 0; i < key.length; i++) {
            key[i] = KEY_BYTES[random.nextInt(KEY_BYTES.length)];
        }
        return key;
    }

    private static Object comparable(byte[] bytes) {
        return bytes == null ? "missing" : ByteBuffer.wrap(bytes);
    }
}
