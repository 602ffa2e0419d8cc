package io.nacre.osd.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.RocksStore;
import io.nacre.wire.Payload;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PoolSalvageTest {
    private static final int POOL = 3;
    private static final Version VERSION = new Version(1, 1);
    private static final byte[] BYTES = {1, 2, 3};

    @TempDir
    Path dir;

    @Test
    void aPoolWithoutPgRecordsGoesByItsIdAndEachObjectIsJudgedAlone() {
        try (var store = open()) {
            Batch batch = new Batch();
            ChunkStore.Changes chunks = new ChunkStore(store, POOL).begin(batch);
            putSmall(batch, chunks, "sound", Chunk.crc(BYTES));
            putSmall(batch, chunks, "flipped", ~Chunk.crc(BYTES));
            chunks.appendSmall(ObjectName.of("small"), Payload.of(BYTES));
            chunks.append(ObjectName.of("large"), Chunk.of(0, VERSION, Payload.of(BYTES)));
            chunks.append(ObjectName.of("large"), Chunk.of(1, VERSION, Payload.of(BYTES)));
            chunks.commit();

            assertThat(PoolSalvage.pools(store)).isEqualTo(Map.of(POOL, "3"));
            assertThat(salvage(store, false))
                    .containsExactlyInAnyOrder("doubtful sound", "failed flipped", "doubtful small", "missing large");
        }
    }

    @Test
    void aCountThatDiffersFromThePgRecordIsAFinding() {
        try (var store = open()) {
            PgId pg = PgId.of(POOL, 0, 0);
            Batch batch = new Batch()
                    .put(
                            Layout.STATE,
                            Layout.pgKey(pg),
                            PgRecord.empty(pg, "p", 4).encode());
            ChunkStore.Changes chunks = new ChunkStore(store, POOL).begin(batch);
            putSmall(batch, chunks, "sound", Chunk.crc(BYTES));
            chunks.commit();

            assertThat(salvage(store, true))
                    .containsExactly("wrote sound", "PG " + pg + " counts 0 objects, but has records of 1");
        }
    }

    private RocksStore open() {
        return RocksStore.open(dir, Layout.COLUMNS, RocksStore.Settings.MONITOR, () -> {});
    }

    private static void putSmall(Batch batch, ChunkStore.Changes chunks, String text, int crc) {
        ObjectName name = ObjectName.of(text);
        batch.put(
                Layout.META,
                Layout.metaKey(POOL, name),
                new ObjectMeta(VERSION, BYTES.length, crc, 4096, new byte[0]).encode());
        chunks.appendSmall(name, Payload.of(BYTES));
    }

    private static List<String> salvage(KeyValueStore store, boolean whole) {
        List<String> report = new ArrayList<>();
        PoolSalvage.Sink sink = new PoolSalvage.Sink() {
            @Override
            public void object(String name, long size, OfflineStore.Content content, @Nullable String doubt) {
                try {
                    content.writeTo(OutputStream.nullOutputStream());
                    report.add((doubt == null ? "wrote " : "doubtful ") + name);
                } catch (IOException e) {
                    report.add("failed " + name);
                }
            }

            @Override
            public void missing(String name, String reason) {
                report.add("missing " + name);
            }

            @Override
            public void finding(String text) {
                report.add(text);
            }
        };
        new PoolSalvage(store, POOL, sink).run(whole);
        return report;
    }
}
