package io.nacre.osd.store;

import static io.nacre.osd.store.ObjectFixture.CHUNK;
import static io.nacre.osd.store.ObjectFixture.NAME;
import static io.nacre.osd.store.ObjectFixture.PAGE;
import static io.nacre.osd.store.ObjectFixture.random;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.WriteOp;
import io.nacre.storage.Batch;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Objects of many pages: that they read right, and that their cost follows the bytes touched. */
class ManifestTest {
    private static final long LARGEST = Limits.maxObjectBytes(CHUNK);

    private final ObjectFixture store = new ObjectFixture();

    @Property(tries = 25, seed = "1")
    void editsAcrossPagesOfBothFormatsMatchAPlainArray(@ForAll long seed) throws DamageException {
        var fresh = new ObjectFixture();
        var random = new Random(seed);
        byte[] model = new byte[0];
        fresh.put(WriteOp.REPLACE, model);
        for (int step = 0; step < 25; step++) {
            int at = Math.max(0, random.nextInt(5) * PAGE + random.nextInt(-2, 3) * (random.nextBoolean() ? CHUNK : 7));
            if (random.nextInt(3) == 0) {
                fresh.write(new WriteOp.Truncate(at, null));
                model = Arrays.copyOf(model, at);
            } else {
                byte[] data = random(1 + random.nextInt(random.nextInt(8) == 0 ? 2 * PAGE : 4 * CHUNK), step);
                fresh.put(at, data);
                model = Arrays.copyOf(model, Math.max(model.length, at + data.length));
                System.arraycopy(data, 0, model, at, data.length);
            }
            if (random.nextInt(4) == 0 && !fresh.meta().isSmall()) {
                rewriteInFormat1(fresh);
            }
            assertThat(fresh.meta().crc()).isEqualTo(Chunk.crc(model));
            assertThat(Arrays.equals(fresh.read(), model)).isTrue();
            int prefix = random.nextInt(model.length + 1);
            assertThat(fresh.copy.reader().prefixCrc(NAME, fresh.meta(), prefix))
                    .isEqualTo(Chunk.crc(model, prefix));
        }
        fresh.erase();
        assertThat(new OfflineStore(fresh.kv).unnamedChunks()).isEmpty();
        fresh.write(new WriteOp.Remove(null));
        assertThat(fresh.disk.contents(Layout.MANIFEST)).isEmpty();
    }

    @Test
    void holesCostNothing() throws DamageException {
        store.put(LARGEST - 1, new byte[] {1});
        store.resetCounts();
        store.put(LARGEST / 2 + 3, new byte[] {2});
        assertThat(store.reads).isLessThan(10);
        assertThat(store.disk.contents(Layout.MANIFEST).values().stream()
                        .mapToInt(page -> page.length)
                        .sum())
                .isLessThan(50);

        store.resetCounts();
        assertThat(store.copy.reader().state(NAME, store.meta()).body()).hasSizeLessThan(30);
        assertThat(new OfflineStore(store.kv).verify().faults()).isEmpty();
        assertThat(store.reads).isLessThan(30);
    }

    @Test
    void noOperationOnAFewBytesOfADenseObjectWalksItsPages() throws DamageException {
        for (int page = 0; page < 40; page++) {
            store.put((long) page * PAGE, random(PAGE, page));
        }
        assertCheap(() -> store.put(17L * PAGE + 5, new byte[3]));
        assertCheap(() -> store.put(WriteOp.APPEND, new byte[3]));
        assertCheap(() -> store.write(new WriteOp.Truncate(40L * PAGE - 5, null)));
        assertCheap(() -> store.write(new WriteOp.SetMetadata(new byte[1], null)));
        assertCheap(() -> store.copy.reader().prefixCrc(NAME, store.meta(), 33L * PAGE + 99));
        assertCheap(() -> store.copy.reader().goodChunks(NAME, new int[] {30_000, 30_001}));
    }

    @Test
    void eachStepOfARepairCostsTheSameHoweverFarItHasCome() throws DamageException {
        var source = new ObjectFixture();
        source.put(WriteOp.REPLACE, random(8 * PAGE, 1));
        for (int first = 0; first < 8 * PageTable.PAGE_CHUNKS; first += 64) {
            int[] indexes = IntStream.range(first, first + 64).toArray();
            store.resetCounts();
            Transaction txn = store.copy.begin();
            txn.heal(NAME, source.copy.reader().goodChunks(NAME, indexes));
            txn.commit();
            assertThat(store.reads).isLessThan(25);
        }
        store.install(source);
        assertThat(Arrays.equals(store.read(), source.read())).isTrue();
        assertThat(store.disk.contents(Layout.STAGED)).isEmpty();
    }

    @Test
    void theCommitOfAnOrdinaryUploadNeedsFewCallsAndNoRangeDelete() throws DamageException {
        WriteOp commit = store.stage(random(64 * CHUNK, 1), 4);
        store.resetCounts();
        store.write(commit);
        assertThat(store.reads).isLessThanOrEqualTo(11);
        assertThat(store.changes()).hasSizeLessThan(10).noneMatch(Batch.DeleteRange.class::isInstance);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lost page", "changed page", "lost table", "changed table"})
    void aDamagedManifestNeverReadsAsHolesAndARepairMendsIt(String damage) throws DamageException {
        var source = new ObjectFixture();
        for (ObjectFixture each : List.of(source, store)) {
            each.put(2L * PAGE, random(CHUNK, 1));
        }
        byte[] key = damage.endsWith("page") ? Layout.pageKey(1, NAME, 2) : Layout.pageTableKey(1, NAME);
        byte[] empty = damage.endsWith("page") ? Manifest.EMPTY.encode() : new byte[0];
        store.disk.damage(Layout.MANIFEST, key, damage.startsWith("lost") ? null : empty);
        assertThatThrownBy(store::read).isInstanceOf(DamageException.class);

        store.receiveChunks(source);
        store.install(source);
        store.erase();
        assertThat(store.read()).isEqualTo(source.read());
    }

    private interface Operation {
        void run() throws DamageException;
    }

    private void assertCheap(Operation operation) throws DamageException {
        store.resetCounts();
        operation.run();
        assertThat(store.reads).isLessThan(12);
        assertThat(store.changes()).hasSizeLessThan(12);
    }

    /** Every page is stored, with an entry for every chunk, and there is no table. */
    private static void rewriteInFormat1(ObjectFixture store) throws DamageException {
        ChunkGrid grid = store.meta().grid();
        Manifest manifest = store.copy.reader().manifest(NAME, store.meta());
        Batch batch = new Batch().delete(Layout.MANIFEST, Layout.pageTableKey(1, NAME));
        for (int page = 0; page < PageTable.pages(grid); page++) {
            int first = PageTable.firstChunk(page);
            int end = PageTable.endChunk(grid, page);
            ByteBuffer entries = ByteBuffer.allocate((end - first) * Manifest.ENTRY_BYTES);
            for (int index = first; index < end; index++) {
                Layout.put(entries, manifest.stamp(index)).putInt(manifest.compose(grid, index, index + 1));
            }
            batch.put(Layout.MANIFEST, Layout.pageKey(1, NAME, page), entries.array());
        }
        store.kv.write(batch);
    }
}
