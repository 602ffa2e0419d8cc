package io.nacre.osd.delta;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.MemoryPieceIndex;
import io.nacre.osd.store.OsdStore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class IndexedPiecesTest {
    @Test
    void anOpeningThatHangsIsWaitedForOnce() {
        var indexed = new IndexedPieces(
                new OsdStore(new MemoryDisk().open(Runnable::run)), new MemoryPieceIndex(never -> {}));
        indexed.open();

        assertThat(indexed.mayWaitForOpening(0)).isTrue();
        assertThat(indexed.mayWaitForOpening(TimeUnit.SECONDS.toNanos(21))).isFalse();
        assertThat(indexed.mayWaitForOpening(TimeUnit.SECONDS.toNanos(22))).isFalse();
    }
}
