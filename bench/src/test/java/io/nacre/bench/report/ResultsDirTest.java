package io.nacre.bench.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsDirTest {
    record Row(int count, double seconds, boolean killed) {}

    private static final List<String> SETTINGS = List.of("--seed 1");

    @TempDir
    Path dir;

    private CsvJournal<Row> journal(String text) throws IOException {
        return new CsvJournal<>(Files.writeString(dir.resolve("rows.csv"), text), Row.class);
    }

    @Test
    void aRowThatWasCutShortIsDropped() throws IOException {
        journal("count,seconds,killed\n1,0.5,true\n2,0.2").add(new Row(3, 1e-4, false));

        assertThat(new CsvJournal<>(dir.resolve("rows.csv"), Row.class).rows())
                .containsExactly(new Row(1, 0.5, true), new Row(3, 1e-4, false));
    }

    @Test
    void aFileThatASpreadsheetSavedIsRead() throws IOException {
        assertThat(journal("\uFEFFcount,seconds,killed\r\n1,5E-1,TRUE\r\n\r\n").rows())
                .containsExactly(new Row(1, 0.5, true));
    }

    @Test
    void damageIsNamedAndTheFileKept() {
        for (String row : List.of("1,NaN,true", "1,2", "1,2,maybe")) {
            assertThatThrownBy(() -> journal("count,seconds,killed\n" + row + "\n"))
                    .hasMessageContaining("line 2 of");
            assertThat(dir.resolve("rows.csv")).content().contains(row);
        }
        assertThatThrownBy(() -> journal("count,seconds\n")).hasMessageContaining("other columns");
    }

    @Test
    void aDirectoryTakesOneRunAtATimeAndOnlyItsOwnSettings() throws IOException {
        try (ResultsDir results = ResultsDir.open(dir, SETTINGS)) {
            results.write("a.txt", "kept");
            assertThatThrownBy(() -> ResultsDir.open(dir, SETTINGS)).hasMessageContaining("another run");
        }
        assertThatThrownBy(() -> ResultsDir.open(dir, List.of("--seed 2")))
                .hasMessageContaining("'--seed 1', not '--seed 2'");

        ResultsDir.open(dir, SETTINGS).close();
        assertThat(dir.resolve("a.txt")).hasContent("kept");
    }

    @Test
    void scalesCoverTheirValuesWithRoundTicks() {
        assertThat(AxisScale.covering(true, new double[] {0.3, 1}).ticks()).containsExactly(0.2, 0.5, 1.0);
        assertThat(AxisScale.covering(true, new double[] {1}).ticks()).containsExactly(1.0, 2.0);
        assertThat(AxisScale.covering(true, new double[] {30, 30_000}).ticks().stream()
                        .map(AxisScale::label))
                .containsExactly("10", "100", "1k", "10k", "100k");
        assertThat(AxisScale.covering(false, new double[] {0, 19}).ticks())
                .hasSize(11)
                .endsWith(20.0);
        assertThat(AxisScale.covering(false, new double[] {0}).position(0)).isZero();
    }
}
