package io.nacre.osd.store;

import static io.nacre.osd.store.ObjectFixture.CHUNK;
import static io.nacre.osd.store.ObjectFixture.DATA;
import static io.nacre.osd.store.ObjectFixture.NAME;
import static io.nacre.osd.store.ObjectFixture.PAGE;
import static io.nacre.osd.store.ObjectFixture.STOPPED;
import static io.nacre.osd.store.ObjectFixture.random;
import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.storage.Batch;
import io.nacre.wire.Payload;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChunkEraserTest {
    private static final byte[] HUGE = random(5 * PAGE, 1);

    private final ObjectFixture store = new ObjectFixture();

    @Test
    void aFewChunksGoWithTheBatchThatDropsThem() throws DamageException {
        store.put(WriteOp.REPLACE, random(64 * CHUNK, 1));
        store.write(new WriteOp.Remove(null));
        assertThat(store.storedChunks()).isZero();
        assertThat(store.osd.eraser().isIdle()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"object", "upload", "copy"})
    void manyChunksGoInBoundedBatchesThoughEveryTurnMayBeTheLast(String dropped) throws DamageException {
        store.write(store.stage(HUGE, 8));
        if (dropped.equals("upload")) {
            store.stage(HUGE, 8);
            store.copy.sweepStaging();
        } else if (dropped.equals("object")) {
            store.write(new WriteOp.Remove(null));
        } else {
            store.copy.destroy();
        }
        int needed = dropped.equals("upload") ? HUGE.length / CHUNK : 0;
        assertThat(store.storedChunks()).isGreaterThan(needed + 2 * ChunkEraser.Pace.DEFAULT.turnChunks());

        var random = new Random(2);
        ObjectFixture running = store;
        while (!running.osd.eraser().isIdle()) {
            running.kv.sync(() -> {});
            running.kv.poll();
            running.osd.eraser().advance(STOPPED, Fullness.FULL);
            running.osd.eraser().advance(STOPPED, Fullness.FULL);
            assertThat(running.batches).allSatisfy(ChunkEraserTest::assertBounded);
            store.disk.crash(random);
            running = new ObjectFixture(store.disk);
        }
        assertThat(running.storedChunks()).isEqualTo(needed);
        assertThat(new OfflineStore(running.kv).verify().faults()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"object, then staged", "object, then installed", "copy, then staged", "copy, then installed"})
    void chunksThatAreStoredAgainWhileTheirErasureWaitsStay(String story) throws DamageException {
        var source = new ObjectFixture();
        source.put(WriteOp.REPLACE, HUGE);
        store.put(WriteOp.REPLACE, HUGE);
        if (story.startsWith("copy")) {
            store.destroyAndCreate();
        } else {
            store.write(new WriteOp.Remove(null));
        }
        store.receiveChunks(source);
        assertThat(store.osd.eraser().isIdle()).isFalse();
        if (story.endsWith("staged")) {
            store.erase();
        }
        store.install(source);
        store.erase();
        assertThat(store.read()).isEqualTo(HUGE);
        assertThat(store.osd.eraser().isIdle()).isTrue();
    }

    @Test
    void aSmallObjectThatReturnsToARemovedCopyStaysAndTheChunksOfItsNameGo() throws DamageException {
        store.put(WriteOp.REPLACE, HUGE);
        store.destroyAndCreate();
        store.put(WriteOp.REPLACE, new byte[] {7});
        store.erase();
        assertThat(store.read()).containsExactly(7);
        assertThat(store.storedChunks()).isOne();
    }

    @Test
    void aMassRemovalOfSmallObjectsIsBoundedAndSparesOneThatReturns() throws DamageException {
        var meta = new ObjectMeta(new Version(1, 1), 0, 0, CHUNK, new byte[0]);
        Transaction puts = store.copy.begin();
        for (int i = 0; i < 3000; i++) {
            puts.apply(ObjectName.of("o" + i), null, new ObjectChange.Small(meta, Payload.EMPTY));
        }
        puts.commit();
        store.put(WriteOp.REPLACE, new byte[] {1});
        Transaction removals = store.copy.begin();
        for (int i = 0; i < 3000; i++) {
            removals.remove(ObjectName.of("o" + i), meta);
        }
        removals.remove(NAME, store.meta());
        removals.commit();
        store.put(WriteOp.REPLACE, new byte[] {2});
        store.erase();
        assertThat(store.batches).allSatisfy(ChunkEraserTest::assertBounded);
        assertThat(store.read()).containsExactly(2);
        assertThat(store.storedChunks()).isOne();
    }

    @Test
    void theChunksOfALostPageGoWithTheirObject() throws DamageException {
        store.put(WriteOp.REPLACE, HUGE);
        store.disk.damage(Layout.MANIFEST, Layout.pageKey(1, NAME, 3), null);
        store.write(new WriteOp.Remove(null));
        assertThat(new OfflineStore(store.kv).unnamedChunks()).isNotEmpty();
        store.erase();
        assertThat(store.storedChunks()).isZero();
    }

    private static void assertBounded(Batch batch) {
        List<Batch.Change> deletes = batch.changes().stream()
                .filter(change -> change.column().equals(DATA) && !(change instanceof Batch.Put))
                .toList();
        assertThat(deletes)
                .hasSizeLessThanOrEqualTo(ChunkEraser.Pace.DEFAULT.atOnce())
                .noneMatch(Batch.DeleteRange.class::isInstance);
    }
}
