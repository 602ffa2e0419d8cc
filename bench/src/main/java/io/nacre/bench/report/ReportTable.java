package io.nacre.bench.report;

import io.nacre.tools.cli.Table;
import java.util.List;

/** A table for the terminal or a page. A heading that starts with {@code >} aligns its column to the right. */
public record ReportTable(List<String> headings, List<List<String>> rows) {
    public List<String> lines() {
        Table table = new Table(headings.toArray(String[]::new));
        rows.forEach(row -> table.row(row.toArray()));
        return table.lines();
    }
}
