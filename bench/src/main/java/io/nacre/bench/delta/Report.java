package io.nacre.bench.delta;

import io.nacre.bench.rig.Machine;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** All that {@code bench delta} found. */
record Report(Machine machine, int changedObjects, long changedBytes, List<Row> rows) {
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
        for (Row row : rows) {
            boolean cut = row.pieces() > 0;
            table.row(
                    row.rate() == 0 ? "full" : Text.bytes(row.rate()) + "/s",
                    Text.word(row.method()),
                    row.pieceSize() == 0 ? "-" : row.pieceSize(),
                    Text.count(row.sentBytes()),
                    Text.count(row.returnedBytes()),
                    Text.count(row.totalBytes()),
                    percent(row.totalBytes(), changedBytes),
                    cut || row.method() == Method.RSYNC ? Text.count(row.metadataBytes()) : "-",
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

    private String againstHashes(Row row) {
        return rows.stream()
                .filter(base -> row.method() == Method.ON && base.method() == Method.HASHES && base.pieces() > 0)
                .filter(base -> base.pieceSize() == row.pieceSize() && base.rate() == row.rate())
                .map(base -> percent(row.metadataBytes() - base.metadataBytes(), base.metadataBytes()))
                .findFirst()
                .orElse("-");
    }

    private static String percent(long part, long whole) {
        return whole == 0 ? "-" : String.format(Locale.ROOT, "%.2f%%", 100.0 * (double) part / (double) whole);
    }
}
