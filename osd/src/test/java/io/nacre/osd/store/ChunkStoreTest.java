package io.nacre.osd.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.fakes.MemoryDisk;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.wire.Payload;
import org.junit.jupiter.api.Test;

class ChunkStoreTest {
    private static final ObjectName NAME = ObjectName.of("a");
    private static final Chunk CHUNK = Chunk.of(3, new Version(1, 1), Payload.of(new byte[] {1, 2, 3}));

    private final ChunkStore chunks = new ChunkStore(new MemoryDisk().open(Runnable::run), 1);

    @Test
    void appendsAndReleasesTakeEffectOnlyWithTheirBatch() throws DamageException {
        ChunkStore.Changes append = chunks.begin(new Batch());
        append.append(NAME, CHUNK);
        assertThatThrownBy(this::read).hasMessageContaining("chunk 3 is missing");
        append.commit();

        ChunkStore.Changes release = chunks.begin(new Batch());
        release.release(NAME, CHUNK.stamp(), CHUNK.index());
        assertThat(read()).isEqualTo(CHUNK.data().toArray());
        release.commit();
        assertThatThrownBy(this::read).hasMessageContaining("chunk 3 is missing");
    }

    @Test
    void theDataColumnKeepsItsPlaceAmongTheColumns() {
        assertThat(Layout.COLUMNS)
                .extracting(Column::name)
                .containsExactly("state", "meta", "data", "manifest", "staged", "tree", "log", "extents");
    }

    private byte[] read() throws DamageException {
        return chunks.read(NAME, CHUNK.stamp(), CHUNK.index(), CHUNK.crc());
    }
}
