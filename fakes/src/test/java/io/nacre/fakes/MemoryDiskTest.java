package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.StorageException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class MemoryDiskTest {
    private static final Column COLUMN = new Column("column", Column.Use.INDEX);
    private static final byte[] KEY = {1};

    private final MemoryDisk disk = new MemoryDisk();
    private final Deque<Runnable> syncs = new ArrayDeque<>();
    private KeyValueStore store = disk.open(syncs::add);

    @Test
    void aCrashKeepsWhatWasSyncedAndAnyPrefixOfTheRest() {
        Set<Integer> outcomes = new TreeSet<>();
        var random = new Random(1);
        for (int run = 0; run < 40; run++) {
            write(1);
            startSync();
            write(2);
            write(3);
            syncs.remove().run();
            assertThat(store.poll()).isEqualTo(1);
            assertThat(disk.durableValue(COLUMN, KEY)).containsExactly(1);
            assertThat(disk.durableCopy().contents(COLUMN).get(KEY)).containsExactly(1);

            int dropped = disk.crash(random);
            store = disk.open(syncs::add);
            assertThat(store.get(COLUMN, KEY)).containsExactly(3 - dropped);
            outcomes.add(dropped);
        }
        assertThat(outcomes).containsExactly(0, 1, 2);
    }

    @Test
    void aSyncFromBeforeACrashMakesNothingDurable() {
        write(1);
        startSync();
        disk.crashLosingUnsynced();
        assertThatThrownBy(store::poll).isInstanceOf(StorageException.class);
        store = disk.open(syncs::add);
        write(2);
        syncs.remove().run();
        assertThat(disk.durableValue(COLUMN, KEY)).isNull();
    }

    @Test
    void aFailedSyncOrWritePoisonsTheStore() {
        write(1);
        startSync();
        disk.failSyncs(true);
        syncs.remove().run();
        disk.failSyncs(false);
        assertThatThrownBy(store::poll).hasMessageContaining("sync failure");
        assertThatThrownBy(() -> write(2)).hasMessageContaining("sync failure");

        disk.wipe();
        store = disk.open(syncs::add);
        disk.failWrites(true);
        assertThatThrownBy(() -> write(3)).hasMessageContaining("write failure");
        disk.failWrites(false);
        assertThatThrownBy(store::poll).hasMessageContaining("write failure");
        assertThat(disk.contents(COLUMN)).isEmpty();
    }

    @Test
    void aCursorMustNotOutliveAWrite() {
        Cursor cursor = store.scan(COLUMN, KEY, KEY);
        assertThatThrownBy(() -> write(1)).hasMessageContaining("cursor was left open");
        cursor.close();
    }

    private void write(int value) {
        store.write(new Batch().deleteRange(COLUMN, KEY, new byte[] {2}).put(COLUMN, KEY, new byte[] {(byte) value}));
    }

    private void startSync() {
        store.sync(() -> {});
        assertThat(store.poll()).isZero();
    }
}
