package io.nacre.osd.delta;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.store.OsdStore;
import io.nacre.sim.MemoryDisk;
import io.nacre.sim.MemoryPieceIndex;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class PieceLibraryTest {
    @Test
    void anOpeningThatHangsIsWaitedForOnce() {
        var library =
                new PieceLibrary(new OsdStore(new MemoryDisk().open(Runnable::run)), new MemoryPieceIndex(never -> {}));
        library.open();

        assertThat(library.isWorthAWait(0)).isTrue();
        assertThat(library.isWorthAWait(TimeUnit.SECONDS.toNanos(21))).isFalse();
        assertThat(library.isWorthAWait(TimeUnit.SECONDS.toNanos(22))).isFalse();
    }
}
