package io.nacre.bench.delta;

import io.nacre.bench.testbed.Machine;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** All that {@code bench delta} found. */
record DeltaReport(Machine machine, int changedObjects, long changedBytes, List<DeltaMeasurement> rows) {
    List<String> lines() {
        Table table = new Table(
                "LINK",
                "METHOD",
                ">PIECE",
                ">SENT",
                ">RETURNED",
                ">TOTAL",
                ">OF NEW",
                ">METADATA",
                ">VS HASHES",
                ">SHARED",
                ">FALSE",
                ">TIME");
        for (DeltaMeasurement row : rows) {
            boolean cut = row.pieces() > 0;
            table.row(
                    row.rate() == 0 ? "full" : Text.bytes(row.rate()) + "/s",
                    Text.word(row.method()),
                    row.pieceSize() == 0 ? "-" : row.pieceSize(),
                    Text.count(row.sentBytes()),
                    Text.count(row.returnedBytes()),
                    Text.count(row.totalBytes()),
                    percent(row.totalBytes(), changedBytes),
                    cut || row.method() == TransferMethod.RSYNC ? Text.count(row.metadataBytes()) : "-",
                    againstHashes(row),
                    cut ? percent(row.sharedPieces(), row.pieces()) : "-",
                    cut ? row.falseCandidates() + " of " + Text.count(row.pieces()) : "-",
                    Text.seconds(row.seconds()));
        }
        List<String> lines = new ArrayList<>();
        lines.add(machine.line());
        lines.add("%s changed, of %s bytes".formatted(Text.count(changedObjects, "object"), Text.count(changedBytes)));
        lines.addAll(table.lines());
        return lines;
    }

    private String againstHashes(DeltaMeasurement row) {
        return rows.stream()
                .filter(base -> row.method() == TransferMethod.ON
                        && base.method() == TransferMethod.HASHES
                        && base.pieces() > 0)
                .filter(base -> base.pieceSize() == row.pieceSize() && base.rate() == row.rate())
                .map(base -> percent(row.metadataBytes() - base.metadataBytes(), base.metadataBytes()))
                .findFirst()
                .orElse("-");
    }

    private static String percent(long part, long whole) {
        return whole == 0 ? "-" : String.format(Locale.ROOT, "%.2f%%", 100.0 * (double) part / (double) whole);
    }
}
