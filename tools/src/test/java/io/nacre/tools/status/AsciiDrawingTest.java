package io.nacre.tools.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class AsciiDrawingTest {
    private static final RunningRecovery RECOVERY = new RunningRecovery(
            "1.0",
            0,
            2,
            RecoveryRecord.Method.MERKLE,
            9,
            5,
            4,
            "0".repeat(16),
            "f".repeat(16),
            1024,
            List.of(List.of(512, 513), List.of(1000, 1024)));

    @Test
    void oneDirtyCellIsEnoughToShow() {
        assertThat(AsciiDrawing.strip(RECOVERY)).isEqualTo(".".repeat(32) + ":" + ".".repeat(29) + "+#");
    }

    @Test
    void aNodeIsDirtyIfAnyCellBelowItIs() {
        assertThat(AsciiDrawing.tree(RECOVERY, 3))
                .contains("level 1   " + ".".repeat(32) + "#".repeat(32))
                .contains("level 3   " + ".".repeat(32) + "#".repeat(8) + ".".repeat(16) + "#".repeat(8))
                .noneMatch(line -> line.startsWith("level 4"));
    }

    @Test
    void aFrameFitsItsScreenAndNamesStayText() {
        String painted =
                new TerminalScreen(10, 20).paint(Collections.nCopies(9, "a name with \033[2J in it, and more words"));
        assertThat(painted.replaceAll("\033\\[[HKJ]", "").lines())
                .hasSize(9)
                .allMatch(line -> line.length() < 20 && !line.contains("\033"))
                .last()
                .asString()
                .startsWith("(+");
    }
}
