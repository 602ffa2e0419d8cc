package io.nacre.bench.report;

import io.nacre.tools.cli.Text;
import java.util.List;

/** One HTML file that needs no other, and runs no script. All text is escaped here. */
public final class HtmlPage {
    private static final String STYLE = """
            body { font: 15px/1.5 sans-serif; color: #222; background: #fff; margin: 2em auto; padding: 0 1em; max-width: 1540px }
            p { max-width: 60em }
            h2 { margin-top: 2em; border-bottom: 1px solid #ccc }
            svg { max-width: 100%; vertical-align: top; margin: .5em 0 }
            div { overflow-x: auto; margin: 1em 0 }
            table { border-collapse: collapse; font-size: 13px; white-space: nowrap }
            th, td { padding: .2em .6em; text-align: left; border-bottom: 1px solid #e6e6e6 }
            .number { text-align: right; font-variant-numeric: tabular-nums }
            """;

    private final StringBuilder html = new StringBuilder();

    public HtmlPage(String title) {
        html.append("<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n")
                .append("<meta name='viewport' content='width=device-width'>\n<style>\n" + STYLE + "</style>\n");
        element("title", "", title);
        element("h1", "", title);
    }

    public void heading(String text) {
        element("h2", "", text);
    }

    public void paragraph(String text) {
        element("p", "", text);
    }

    public void chart(Chart chart) {
        html.append(chart.svg());
    }

    public void table(ReportTable grid) {
        html.append("<div><table>\n");
        row(
                grid,
                "th",
                grid.headings().stream()
                        .map(heading -> heading.replaceFirst("^>", ""))
                        .toList());
        grid.rows().forEach(cells -> row(grid, "td", cells));
        html.append("</table></div>\n");
    }

    private void row(ReportTable grid, String tag, List<String> cells) {
        html.append("<tr>");
        for (int i = 0; i < cells.size(); i++) {
            element(tag, grid.headings().get(i).startsWith(">") ? " class='number'" : "", cells.get(i));
        }
        html.append("</tr>\n");
    }

    private void element(String tag, String attributes, String text) {
        html.append("<" + tag + attributes + ">" + escape(text) + "</" + tag + ">\n");
    }

    public String html() {
        return html + "</html>\n";
    }

    static String escape(String text) {
        return Text.printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}
