package io.nacre.osd.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.store.HashRange;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.RecoveryProgress;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DirtyCellsTest {
    @ParameterizedTest
    @CsvSource({"0, 0", "1, 1", "12, 4095"})
    void cellsSpanThePgWhereverItLies(int bits, int index) {
        PgId pg = new PgId(1, bits, index);
        DirtyCells cells = new DirtyCells(pg);
        cells.markNodes(8, new int[] {1});
        cells.markNodes(16, new int[] {65_535});
        assertThat(marked(cells)).containsExactly(4, 5, 6, 7, 1023);
        cells.mark(HashRange.of(pg));
        assertThat(marked(cells)).hasSize(RecoveryProgress.CELLS);
    }

    private static IntStream marked(DirtyCells cells) {
        return new RecoveryProgress(RecoveryRecord.Method.MERKLE, 0, 0, cells.words()).dirtyCells().stream();
    }
}
