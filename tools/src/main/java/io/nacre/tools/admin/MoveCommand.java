package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** A change that may move data. It shows what moves, and with {@code --dry-run} stops there. */
abstract class MoveCommand extends AdminCommand {
    private static final int MAX_ROWS = 20;

    record Line(String pg, List<Integer> from, List<Integer> to, long objects, long bytes) {}

    /** The totals are over the new copies. */
    record Document(boolean dryRun, int copies, long objects, long bytes, List<Line> moves, List<String> warnings) {}

    @Option(names = "--dry-run", description = "Show what would move, and change nothing.")
    boolean dryRun;

    abstract Command change();

    /** Runs once the change is in the map, and says what was done. */
    abstract String finish(CommandContext context, Admin admin) throws IOException;

    @Override
    final void run(CommandContext context, Admin admin) throws IOException {
        Command change = change();
        var moves = (Answer.Moves) admin.command(new Command.DryRun(change));
        var document = new Document(
                dryRun,
                moves.pgs().stream().mapToInt(Answer.Move::copies).sum(),
                moves.pgs().stream().mapToLong(Answer.Move::objects).sum(),
                moves.pgs().stream().mapToLong(Answer.Move::bytes).sum(),
                moves.pgs().stream()
                        .map(move ->
                                new Line(move.pg().toString(), move.from(), move.to(), move.objects(), move.bytes()))
                        .toList(),
                moves.warnings());
        moves.warnings().forEach(warning -> context.out().note("warning: " + warning));
        String amount = document.copies == 0
                ? "nothing"
                : "%s of %s (%s, %s)"
                        .formatted(
                                document.copies == 1 ? "1 copy" : Text.count(document.copies) + " copies",
                                Text.count(document.moves.size(), "PG"),
                                Text.count(document.objects, "object"),
                                Text.bytes(document.bytes));
        if (dryRun) {
            context.out().result(document, preview(document.moves, amount));
        } else {
            admin.command(change);
            context.out().result(document, finish(context, admin) + "; that moves " + amount);
        }
    }

    private static List<String> preview(List<Line> moves, String amount) {
        Table table = new Table("PG", "FROM", "TO", ">OBJECTS", ">BYTES");
        moves.stream()
                .limit(MAX_ROWS)
                .forEach(move -> table.row(
                        move.pg, osds(move.from), osds(move.to), Text.count(move.objects), Text.bytes(move.bytes)));
        List<String> lines = new ArrayList<>(moves.isEmpty() ? List.of() : table.lines());
        if (moves.size() > MAX_ROWS) {
            lines.add("and " + (moves.size() - MAX_ROWS) + " more, which --json lists");
        }
        lines.add("this would move " + amount + "; nothing was changed");
        return lines;
    }
}
