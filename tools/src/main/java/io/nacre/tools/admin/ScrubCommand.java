package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.object.ScrubFault;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Scrubs a pool, and waits for the result. */
@Command(name = "scrub", description = "Check a pool's replicas against their trees and each other.")
public final class ScrubCommand extends AdminCommand {
    record Document(long objects, List<ScrubFault> faults, boolean complete) {}

    @Parameters(paramLabel = "POOL", description = "The pool.")
    String pool = "";

    @Option(names = "--deep", description = "Also read every chunk, and check it against its checksum.")
    boolean deep;

    @Option(names = "--repair", description = "Mend each fault from a copy that is proved good.")
    boolean repair;

    @Override
    void run(CommandContext context, Admin admin) {
        Document result = new PoolScrub(admin, pool, deep, repair).run(context.out());
        long left = result.faults.stream().filter(fault -> !fault.repaired()).count();
        List<String> lines = new ArrayList<>();
        if (!result.faults.isEmpty()) {
            Table table = new Table("OSD", "FAULT", "REPAIRED", "OBJECT");
            result.faults.forEach(fault ->
                    table.row(fault.osd(), Text.word(fault.kind()), fault.repaired() ? "yes" : "no", fault.object()));
            lines.addAll(table.lines());
        }
        lines.add("scrubbed %s: %s%s"
                .formatted(
                        Text.count(result.objects, "object"),
                        Text.count(result.faults.size(), "fault"),
                        repair ? ", " + Text.count(result.faults.size() - left) + " repaired" : ""));
        context.out().result(result, lines);
        if (left > 0 || !result.complete) {
            throw Failure.failed((result.complete ? "" : "at least ") + Text.count(left, "fault") + " left; "
                    + (repair
                            ? "no copy is proved good, so put each object again from another source, or remove it"
                            : "run it again with --repair"));
        }
    }
}
