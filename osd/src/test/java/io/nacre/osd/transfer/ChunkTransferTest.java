package io.nacre.osd.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Payload;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ChunkTransferTest {
    private static final int CHUNK = 4096;
    private static final Version STAMP = new Version(1, 1);

    /** Of five chunks, of which the third is a hole. */
    private static ChunkTransfer transferTo(Integer... receivers) {
        var manifest = new Manifest.Builder();
        List.of(0, 1, 3, 4).forEach(index -> manifest.add(index, STAMP, index));
        var meta = new ObjectMeta(STAMP, 5 * CHUNK, 0, CHUNK, new byte[0]);
        return new ChunkTransfer(ObjectName.of("a"), meta, manifest.build(), List.of(receivers));
    }

    private static Chunk chunk(int index) {
        return new Chunk(index, STAMP, index, Payload.EMPTY);
    }

    @Test
    void whatAnyReceiverLacksGoesOnceAndHolesNever() {
        ChunkTransfer transfer = transferTo(7, 8);
        transfer.onLacking(7, new long[] {0b00101});
        assertThat(transfer.isAnswered()).isFalse();
        transfer.onLacking(8, new long[] {0b1011001});
        assertThat(transfer.isAnswered()).isTrue();

        assertThat(transfer.takeNext(2)).containsExactly(0, 3);
        assertThat(transfer.takeNext(2)).containsExactly(4);
        assertThat(transfer.takeNext(2)).isEmpty();
    }

    @Test
    void sourcesWithDifferentBadChunksMendEachOther() {
        Chunk first = chunk(0);
        Chunk second = chunk(1);
        ChunkTransfer.Routes routes =
                transferTo(7).route(new int[] {0, 1}, Map.of(1, List.of(first), 2, List.of(second)));

        assertThat(routes.toSend()).isEqualTo(Map.of(1, List.of(second), 2, List.of(first), 7, List.of(first, second)));
        assertThat(routes.badSources()).containsExactly(1, 2);
        assertThat(routes.unserved()).isEmpty();
    }

    @Test
    void aChunkThatNoSourceHasLeavesEveryoneUnserved() {
        ChunkTransfer.Routes routes = transferTo(7).route(new int[] {0}, Map.of(1, List.of()));

        assertThat(routes.toSend()).isEmpty();
        assertThat(routes.unserved()).containsExactly(1, 7);
    }
}
