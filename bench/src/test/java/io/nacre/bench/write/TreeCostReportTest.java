package io.nacre.bench.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.bench.testbed.Machine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class TreeCostReportTest {
    @Test
    void doubtsARatioOnlyAfterALongFreeze() throws IOException {
        assertThat(lines(0.4)).contains("ratio 0.800");
        assertThat(lines(3.5)).anyMatch(line -> line.startsWith("ratio 0.800, but a freeze of 3.5"));
    }

    private static List<String> lines(double freezeSeconds) throws IOException {
        var tree = new TreeCostReport.Side(12, 5, 800, 0.3);
        var flat = new TreeCostReport.Side(0, 4, 1000, freezeSeconds);
        return new TreeCostReport(Machine.of(Path.of(".")), 1, 4000, 1024, 1, tree, flat, 0.8).lines();
    }
}
