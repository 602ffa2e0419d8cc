package io.nacre.bench.backfill;

import io.nacre.bench.report.ReportTable;
import io.nacre.bench.report.Spread;
import io.nacre.bench.write.WriteMeasurement;
import io.nacre.tools.cli.Text;
import java.util.List;

/** The batches of writes at one height. {@code treeBytes} is what theory gives for an OSD's trees. */
record WriteCost(
        int pgs, String treeHeight, int actualHeight, Spread writesPerSecond, Spread residentBytes, long treeBytes) {
    static List<WriteCost> of(List<WriteMeasurement> batches) {
        return Groups.by(batches, batch -> List.of(batch.pgs(), batch.treeHeight())).values().stream()
                .map(WriteCost::summarise)
                .toList();
    }

    private static WriteCost summarise(List<WriteMeasurement> batches) {
        WriteMeasurement last = batches.get(batches.size() - 1);
        return new WriteCost(
                last.pgs(),
                last.treeHeight(),
                last.actualHeight(),
                Spread.of(batches, WriteMeasurement::writesPerSecond),
                Spread.of(batches, WriteMeasurement::residentBytes),
                ((long) ExpectedCosts.TREE_BYTES_PER_LEAF * last.pgs()) << last.actualHeight());
    }

    static ReportTable grid(List<WriteCost> costs) {
        return new ReportTable(
                List.of(">PGS", ">HEIGHT", ">WRITES/S", ">LARGEST OSD, RESIDENT", ">ITS TREES, IN THEORY"),
                costs.stream()
                        .map(cost -> List.of(
                                Text.count(cost.pgs),
                                cost.treeHeight.equals("auto") ? "auto=" + cost.actualHeight : cost.treeHeight,
                                cost.writesPerSecond.text(rate -> Text.count(Math.round(rate))),
                                cost.residentBytes.text(bytes -> Text.bytes(Math.round(bytes))),
                                Text.bytes(cost.treeBytes)))
                        .toList());
    }
}
