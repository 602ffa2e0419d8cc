package io.nacre.osd.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.osd.ops.OpenUploads;
import io.nacre.osd.ops.WritePlan;
import io.nacre.osd.ops.WritePlanner;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Clock;
import io.nacre.wire.Payload;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** One copy with tiny chunks, written as a primary writes it, on a store that counts what it is asked to do. */
final class ObjectFixture {
    static final int CHUNK = 16;
    static final int PAGE = PageTable.PAGE_CHUNKS * CHUNK;
    static final long NOW = 1_800_000_000_000L;
    static final PgId PG = new PgId(1, 0, 0);
    static final ObjectName NAME = ObjectName.of("a");
    static final Column DATA = ChunkStore.columns().get(0);

    static final Clock STOPPED = new Clock() {
        @Override
        public long nanoTime() {
            return 0;
        }

        @Override
        public long wallMillis() {
            return NOW;
        }
    };

    final MemoryDisk disk;
    final KeyValueStore kv;
    final OsdStore osd;
    final List<Batch> batches = new ArrayList<>();
    PgStore copy;

    /** Look-ups, scans and steps of scans. */
    int reads;

    private WritePlanner planner;

    ObjectFixture() {
        this(new MemoryDisk());
    }

    ObjectFixture(MemoryDisk disk) {
        this.disk = disk;
        kv = counting(KeyValueStore.class, disk.open(Runnable::run));
        osd = new OsdStore(kv);
        copy = osd.open().stream().findFirst().orElseGet(() -> osd.create(PG, "pool", 0));
        planner = plannerOf(copy);
    }

    static WritePlanner plannerOf(PgStore copy) {
        return new WritePlanner(STOPPED, copy, new OpenUploads(STOPPED, Long.MAX_VALUE));
    }

    static byte[] random(int length, long seed) {
        byte[] data = new byte[length];
        new Random(seed).nextBytes(data);
        return data;
    }

    void destroyAndCreate() {
        copy.destroy();
        copy = osd.create(PG, "pool", 0);
        planner = plannerOf(copy);
    }

    void put(long offset, byte[] data) throws DamageException {
        write(new WriteOp.Put(offset, Payload.of(data), Chunk.crc(data), new byte[0], null));
    }

    /** Stages the bytes of a new object in this many parts, and returns the write that commits them. */
    WriteOp stage(byte[] data, int parts) throws DamageException {
        Version upload = write(new WriteOp.Begin(WriteOp.REPLACE, 0, null));
        int step = data.length / parts;
        for (int at = CHUNK; at < data.length; at += step) {
            Payload part = Payload.of(data, at, Math.min(step, data.length - at));
            write(new WriteOp.Stage(upload, at, part, part.crc32c()));
        }
        return new WriteOp.Commit(
                upload, data.length, Chunk.crc(data), new byte[0], Payload.of(data, 0, CHUNK), Payload.EMPTY);
    }

    Version write(WriteOp op) throws DamageException {
        ObjectMeta old = meta();
        WritePlan plan = planner.plan(NAME, old, op, new Version(1, copy.last().counter() + 1), CHUNK);
        assertThat(plan.result().status()).isEqualTo(Status.OK);
        Transaction txn = copy.begin();
        txn.apply(NAME, old, plan.change());
        txn.log(List.of(), plan.result().version());
        txn.commit();
        return plan.result().version();
    }

    /** Stages the chunks of another copy's object, as a push does. */
    void receiveChunks(ObjectFixture source) throws DamageException {
        StoredManifest manifest = source.copy.reader().pages(NAME, source.meta());
        List<Chunk> chunks = new ArrayList<>();
        for (int index = manifest.next(0); index != Manifest.END; index = manifest.next(index + 1)) {
            chunks.add(source.copy.reader().chunk(manifest, index));
        }
        Transaction txn = copy.begin();
        txn.apply(NAME, null, new ObjectChange.Stage(chunks));
        txn.commit();
    }

    void install(ObjectFixture source) throws DamageException {
        Transaction txn = copy.begin();
        txn.install(NAME, meta(), source.copy.reader().state(NAME, source.meta()));
        txn.commit();
    }

    ObjectMeta meta() {
        return copy.reader().meta(NAME);
    }

    byte[] read() throws DamageException {
        return copy.reader().read(NAME, meta(), 0, (int) meta().size());
    }

    int storedChunks() {
        return disk.contents(DATA).size();
    }

    void erase() {
        while (osd.eraser().advance(STOPPED, Fullness.ROOMY) > 0) {}
    }

    void resetCounts() {
        reads = 0;
        batches.clear();
    }

    List<Batch.Change> changes() {
        return batches.stream().flatMap(batch -> batch.changes().stream()).toList();
    }

    private <T> T counting(Class<T> type, T real) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, args) -> {
            switch (method.getName()) {
                case "get", "scan", "next" -> reads++;
                case "write" -> batches.add((Batch) args[0]);
                default -> {}
            }
            Object result = method.invoke(real, args);
            return result instanceof Cursor cursor ? counting(Cursor.class, cursor) : result;
        }));
    }
}
