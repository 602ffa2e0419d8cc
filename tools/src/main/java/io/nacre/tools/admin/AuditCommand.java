package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.Command.Audit;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** One audit by hash reports. */
@Command(name = "audit", description = "Compare all replicas by their hashes, and start to repair what differs.")
public final class AuditCommand extends AdminCommand {
    record Mismatch(String pool, String pg, @Nullable String object, List<Integer> osds) {}

    record Skipped(String pool, String pg, String reason) {}

    record Document(
            int pgs,
            long objects,
            long reportBytes,
            List<Mismatch> mismatches,
            boolean complete,
            List<Skipped> skipped,
            double seconds) {}

    @Option(names = "--no-repair", description = "Only name what differs.")
    boolean noRepair;

    @Override
    void run(CommandContext context, Admin admin) {
        AuditResult result = (AuditResult) admin.command(new Audit(false, !noRepair));
        Document document = new Document(
                result.pgs(),
                result.objects(),
                result.reportBytes(),
                result.mismatches().stream()
                        .map(each -> new Mismatch(each.pool(), each.pg().toString(), each.object(), each.osds()))
                        .toList(),
                result.complete(),
                result.skipped().stream()
                        .map(each -> new Skipped(each.pool(), each.pg().toString(), each.reason()))
                        .toList(),
                result.nanos() / 1e9);
        context.out().result(document, lines(document));
        if (!result.mismatches().isEmpty()) {
            throw Failure.failed("replicas differ" + (result.complete() ? "" : ", in more places than are named")
                    + (noRepair
                            ? "; run 'osdctl audit' to repair them"
                            : "; a repair has started, so audit again to see that it worked"));
        }
        if (!result.skipped().isEmpty()) {
            throw new Failure(
                    ExitCode.UNAVAILABLE,
                    Text.count(result.skipped().size(), "PG") + " could not be compared; see 'osdctl status'");
        }
    }

    private static List<String> lines(Document document) {
        List<String> lines = new ArrayList<>();
        if (!document.mismatches.isEmpty()) {
            Table table = new Table("POOL", "PG", "DIFFERS ON", "OBJECT");
            document.mismatches.forEach(each -> table.row(each.pool, each.pg, osds(each.osds), each.object));
            lines.addAll(table.lines());
        }
        document.skipped.forEach(each -> lines.add("skipped PG " + each.pg + " of " + each.pool + ": " + each.reason));
        lines.add("compared %s in %s with %s of reports, in %s: %s"
                .formatted(
                        Text.count(document.objects, "object"),
                        Text.count(document.pgs, "PG"),
                        Text.bytes(document.reportBytes),
                        Text.seconds(document.seconds),
                        Text.count(document.mismatches.size(), "difference")));
        return lines;
    }
}
