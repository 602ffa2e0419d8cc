package io.nacre.osd.delta;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.merkle.Chunker;
import io.nacre.merkle.Crc;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Payload;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class StalePiecesTest {
    private final Chunker chunker = new Chunker(128);
    private final PieceHasher hasher = new PieceHasher();

    @Test
    void aChallengeDeepInAHugeCopyReadsOnlyItsSurroundingsInBoundedTurns() throws DamageException {
        byte[] data = new byte[64 << 10];
        new Random(1).nextBytes(data);
        int chunks = 1 << 16;
        int filled = 50_000;
        var grid = new ChunkGrid((long) chunks * data.length, data.length);
        int crc = Crc.CRC32C.concat(Crc.CRC32C.ofZeros(grid.start(filled)), Chunk.crc(data), data.length);
        crc = Crc.CRC32C.concat(
                crc, Crc.CRC32C.ofZeros(grid.size() - grid.start(filled + 1)), grid.size() - grid.start(filled + 1));
        var version = new Version(1, 1);
        var meta = new ObjectMeta(version, grid.size(), crc, data.length, new byte[0]);
        ObjectName name = ObjectName.of("huge");
        PgStore store = new OsdStore(new MemoryDisk().open(Runnable::run)).create(new PgId(1, 0, 0), "p", 0);
        Transaction txn = store.begin();
        txn.apply(
                name,
                null,
                new ObjectChange.Large(meta, null, List.of(Chunk.of(filled, version, Payload.of(data))), null));
        txn.commit();

        var stale = new StalePieces(new PieceReader(store.reader(), name, meta), chunker);
        int turns = 1;
        for (; !stale.cover(grid.start(filled), data.length, hasher, hasher.spent() + 100_000); turns++) {
            assertThat(hasher.spent()).isLessThan(turns * 200_000L);
        }
        assertThat(turns).isBetween(2, 20);

        int from = 0;
        while (from < 10_000) {
            from = chunker.cut(data, from, data.length);
        }
        PieceHash hash = hasher.of(data, from, chunker.cut(data, from, data.length));
        assertThat(stale.find(hash.prefix(30).high(), 30)).containsExactly(grid.start(filled) + from);
    }
}
