package io.nacre.osd.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.fakes.MemoryDisk;
import io.nacre.merkle.Crc;
import io.nacre.osd.ops.WritePlan;
import io.nacre.osd.ops.WritePlanner;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.RequestId;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.UploadGrid;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.storage.Column;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.StorageException;
import io.nacre.wire.Payload;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** A copy's objects, tree and log against a plain model, through edits, resizes and crashes. */
class PgStoreTest {
    private static final PgId PG = new PgId(1, 0, 0);
    private static final int CHUNK = 16;
    private static final Column DATA = ChunkStore.columns().get(0);

    private final MemoryDisk disk = new MemoryDisk();
    private final Map<String, byte[]> model = new TreeMap<>();
    private final KeyValueStore kv = disk.open(Runnable::run);
    private final PgStore store = new OsdStore(kv).create(PG, "pool", 3);
    private final WritePlanner planner = ObjectFixture.plannerOf(store);

    @Property(tries = 60, seed = "1")
    void editsMatchTheModelAndLeaveNoStrayChunks(@ForAll long seed) throws Exception {
        PgStoreTest fresh = new PgStoreTest();
        Random random = new Random(seed);
        for (int step = 0; step < 60; step++) {
            fresh.randomWrite(random);
        }
        fresh.assertMatchesModel();
        for (String name : List.copyOf(fresh.model.keySet())) {
            fresh.write(name, new WriteOp.Remove(null));
        }
        for (Column column : List.of(Layout.META, DATA, Layout.MANIFEST, Layout.STAGED, Layout.TREE)) {
            assertThat(fresh.disk.contents(column)).as(column.name()).isEmpty();
        }
    }

    @Property(tries = 40, seed = "2")
    void aResizeBesideWritesSurvivesACrashAtAnyPoint(@ForAll long seed) throws Exception {
        PgStoreTest fresh = new PgStoreTest();
        Random random = new Random(seed);
        for (int resizes = 0; resizes < 3; resizes++) {
            try (TreeResize resize =
                    new TreeResize(fresh.store, (fresh.store.tree().height() + 1 + random.nextInt(7)) % 8)) {
                TreeResize.Progress progress = TreeResize.Progress.RUNNING;
                for (int steps = random.nextInt(30); steps > 0 && progress == TreeResize.Progress.RUNNING; steps--) {
                    fresh.randomWrite(random);
                    progress = resize.advance(1);
                }
                assertThat(progress).isNotEqualTo(TreeResize.Progress.DRIFTED);
            }
        }
        fresh.disk.crash(random);
        assertThat(new OfflineStore(fresh.disk.open(Runnable::run)).verify().faults())
                .isEmpty();
    }

    @Test
    void openingReadsNoObject() throws Exception {
        Random random = new Random(3);
        for (int step = 0; step < 50; step++) {
            randomWrite(random);
        }
        long root = store.tree().root();
        // With the objects gone from the disk, only the stored leaves and record can give these answers.
        List.copyOf(disk.contents(Layout.META).keySet()).forEach(key -> disk.damage(Layout.META, key, null));
        PgStore reopened = new OsdStore(kv).open().get(0);
        assertThat(reopened.tree().root()).isEqualTo(root).isNotZero();
        assertThat(reopened.objects()).isEqualTo(model.size());
    }

    @Test
    void aResizeRefusesToHideADroppedObject() throws Exception {
        write("a", put(WriteOp.REPLACE, new byte[1]));
        disk.damage(Layout.META, disk.contents(Layout.META).firstKey(), null);
        try (TreeResize resize = new TreeResize(store, 5)) {
            assertThat(resize.advance(10)).isEqualTo(TreeResize.Progress.DRIFTED);
        }
    }

    @Test
    void theLogStaysBoundedAndKnowsWhatItContinues() throws Exception {
        for (int i = 0; i < 100; i++) {
            write("a", put(WriteOp.REPLACE, new byte[1]));
        }
        assertThat(disk.contents(Layout.LOG).size()).isBetween(16, 19);
        assertThat(store.log().continues(new Version(1, 90))).isTrue();
        assertThat(store.log().continues(new Version(2, 90)))
                .as("a divergent history")
                .isFalse();
        assertThat(store.log().continues(new Version(1, 10)))
                .as("a trimmed one")
                .isFalse();
    }

    @Test
    void theLogRefusesToGoBack() throws Exception {
        write("a", put(WriteOp.REPLACE, new byte[1]));
        write("a", put(WriteOp.REPLACE, new byte[1]));
        byte[] last = store.log().after(1, 1).get(0);
        assertThatThrownBy(() -> store.begin().log(last)).hasMessageStartingWith("rule 1 is broken: ");
        assertThatThrownBy(() -> store.begin().log(List.of(), new Version(1, 1)))
                .hasMessageStartingWith("rule 1 is broken: ");
    }

    @Test
    void anObjectOfManyStampsComesAndGoesInBoundedBatches() throws Exception {
        int count = 16 * ChunkEraser.Pace.DEFAULT.atOnce() + 7;
        ObjectName name = ObjectName.of("appended");
        byte[] data = new byte[CHUNK];
        List<Chunk> chunks = IntStream.range(0, count)
                .mapToObj(i -> Chunk.of(i, new Version(1, 2L + i), Payload.of(data)))
                .toList();
        var manifest = new Manifest.Builder();
        chunks.forEach(chunk -> manifest.add(chunk.index(), chunk.stamp(), chunk.crc()));
        var meta = new ObjectMeta(
                new Version(1, 1), (long) count * CHUNK, Crc.CRC32C.ofZeros((long) count * CHUNK), CHUNK, new byte[0]);
        Transaction txn = store.begin();
        txn.apply(name, null, new ObjectChange.Stage(chunks));
        txn.apply(name, null, new ObjectChange.Stage(List.of(Chunk.of(0, new Version(1, 1), Payload.of(data)))));
        txn.commit();

        txn = store.begin();
        txn.install(
                name,
                null,
                new ObjectState(name.bytes(), meta.encode(), manifest.build().encode()));
        txn.commit();
        assertThat(txn.batch().changes()).hasSizeLessThan(100);
        assertThat(disk.contents(Layout.STAGED)).as("another upload's run").hasSize(1);

        txn = store.begin();
        txn.apply(name, meta, new ObjectChange.Remove());
        txn.commit();
        assertThat(txn.isHeavy()).isTrue();
        assertThat(txn.batch().changes()).hasSizeLessThan(ChunkEraser.Pace.DEFAULT.atOnce() + 200);
        while (store.eraser().advance(ObjectFixture.STOPPED, Fullness.ROOMY) > 0) {}
        assertThat(disk.contents(DATA)).as("another upload's chunk").hasSize(1);
    }

    @Test
    void aStoreRefusesAnotherOsdOrCluster() {
        OsdStore whole = new OsdStore(kv);
        long identity = whole.claim(7, 1, new Random(1));
        assertThat(whole.claim(7, 1, new Random(2))).isEqualTo(identity);
        assertThatThrownBy(() -> whole.claim(7, 2, new Random(1))).hasMessageContaining("holds osd.1");
        assertThatThrownBy(() -> whole.claim(8, 1, new Random(1))).isInstanceOf(StorageException.class);
    }

    private void randomWrite(Random random) throws DamageException {
        String name = "o" + random.nextInt(12);
        byte[] old = model.getOrDefault(name, new byte[0]);
        byte[] data = new byte[random.nextInt(random.nextBoolean() ? CHUNK + 2 : 6 * CHUNK)];
        random.nextBytes(data);
        int kind = random.nextInt(5);
        if (kind == 0) {
            write(name, new WriteOp.Remove(null));
            model.remove(name);
        } else if (kind == 1) {
            write(name, new WriteOp.Truncate(data.length, null));
            model.computeIfPresent(name, (key, bytes) -> Arrays.copyOf(bytes, data.length));
        } else {
            long offset = kind == 2 ? WriteOp.REPLACE : kind == 3 ? WriteOp.APPEND : random.nextInt(8 * CHUNK);
            WriteResult result =
                    random.nextBoolean() ? write(name, put(offset, data)) : upload(name, offset, data, random);
            assertThat(result.status()).isEqualTo(Status.OK);
            int start = kind == 2 ? 0 : kind == 3 ? old.length : (int) offset;
            byte[] expected = Arrays.copyOf(old, Math.max(kind == 2 ? 0 : old.length, start + data.length));
            System.arraycopy(data, 0, expected, start, data.length);
            model.put(name, expected);
        }
    }

    private WriteResult upload(String name, long offset, byte[] data, Random random) throws DamageException {
        WriteResult begun = write(name, new WriteOp.Begin(offset, 0, null));
        Payload all = Payload.of(data);
        Payload head = all.slice(0, Math.min(data.length, UploadGrid.of(begun).headBytes()));
        int at = head.length();
        while (data.length - at >= CHUNK) {
            Payload part = all.slice(at, CHUNK * (1 + random.nextInt((data.length - at) / CHUNK)));
            write(name, new WriteOp.Stage(begun.version(), at, part, part.crc32c()));
            at += part.length();
        }
        Payload tail = all.slice(at, data.length - at);
        return write(name, new WriteOp.Commit(begun.version(), data.length, all.crc32c(), new byte[0], head, tail));
    }

    private WriteResult write(String text, WriteOp op) throws DamageException {
        ObjectName name = ObjectName.of(text);
        ObjectMeta old = store.reader().meta(name);
        WritePlan plan = planner.plan(name, old, op, new Version(1, store.last().counter() + 1), CHUNK);
        Transaction txn = store.begin();
        txn.apply(name, old, plan.change());
        txn.log(new LogEntry(new RequestId(1, 1), plan.result(), name).encode());
        txn.trimLog(16);
        txn.commit();
        return plan.result();
    }

    private void assertMatchesModel() throws DamageException {
        for (Map.Entry<String, byte[]> object : model.entrySet()) {
            ObjectName name = ObjectName.of(object.getKey());
            byte[] expected = object.getValue();
            ObjectMeta meta = store.reader().meta(name);
            assertThat(store.reader().read(name, meta, 0, expected.length)).isEqualTo(expected);
            assertThat(meta.crc()).isEqualTo(Chunk.crc(expected));
            for (int length = 0; length <= expected.length; length += 7) {
                assertThat(store.reader().prefixCrc(name, meta, length)).isEqualTo(Chunk.crc(expected, length));
            }
        }
        OfflineStore.Verification verification = new OfflineStore(kv).verify();
        assertThat(verification.faults()).isEmpty();
        assertThat(verification.objects()).isEqualTo(model.size());
    }

    private static WriteOp put(long offset, byte[] data) {
        return new WriteOp.Put(offset, Payload.of(data), Chunk.crc(data), new byte[0], null);
    }
}
