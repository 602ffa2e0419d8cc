package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.MapView;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import io.nacre.tools.status.AsciiDrawing;
import io.nacre.tools.status.ClusterOverview;
import io.nacre.tools.status.RunningRecovery;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "tree", description = "Draw the PGs by state, and the dirty ranges of those that recover.")
final class PgTreeCommand extends AdminCommand {
    /** {@code objects}, {@code root} and {@code treeHeight} are null until the primary has reported. */
    record Tree(
            String pg,
            String state,
            List<Integer> acting,
            List<Integer> up,
            @Nullable Long objects,
            @Nullable String root,
            @Nullable Integer treeHeight,
            @Nullable RunningRecovery recovery) {}

    @Parameters(index = "0", arity = "0..1", paramLabel = "POOL", description = "The pool (default: all).")
    @Nullable
    String pool;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "PG",
            description = "One PG, such as 1.5 or just 5, with the top of its tree.")
    @Nullable
    String pg;

    @Mixin
    WatchOptions watch = new WatchOptions();

    @Override
    void check() {
        watch.check();
        if (pg != null) {
            PgCommands.checkPg(pg);
        }
    }

    @Override
    void run(CommandContext context, Admin admin) {
        watch.show(context, () -> {
            ClusterStatus status = admin.status();
            // A screen that is redrawn says so in its first line.
            if (!watch.on || context.out().json()) {
                warnIfOld(context, status);
            }
            return frame(status);
        });
    }

    private WatchOptions.Frame frame(ClusterStatus status) {
        List<ClusterOverview.Pool> pools = ClusterOverview.of(status).pools().stream()
                .filter(each -> pool == null || each.name().equals(pool))
                .toList();
        if (pool != null && pools.isEmpty()) {
            throw MapView.missingPool(status, pool);
        }
        List<String> lines = new ArrayList<>();
        if (watch.on && !status.quorum()) {
            lines.add(status.problems().get(0));
        }
        if (pg != null) {
            return one(status, pools.get(0), pg, lines);
        }
        for (ClusterOverview.Pool each : pools) {
            if (!lines.isEmpty()) {
                lines.add("");
            }
            lines.addAll(AsciiDrawing.pool(each, Integer.MAX_VALUE));
        }
        return new WatchOptions.Frame(
                pools, lines.isEmpty() ? List.of("no pools; 'osdctl pool create' makes one") : lines);
    }

    private static WatchOptions.Frame one(
            ClusterStatus status, ClusterOverview.Pool pool, String typed, List<String> lines) {
        String name = typed.contains(".") ? typed : pool.id() + "." + typed;
        ClusterStatus.Pg found = status.pgs().stream()
                .filter(each ->
                        each.id().pool() == pool.id() && each.id().toString().equals(name))
                .findFirst()
                .orElseThrow(() -> Failure.usage("PG " + typed + " is not in pool '" + pool.name()
                        + "'; see 'osdctl pg ls " + pool.name() + "'"));
        RunningRecovery recovery = pool.recoveries().stream()
                .filter(each -> each.pg().equals(name))
                .findFirst()
                .orElse(null);
        PgReport report = found.report();
        lines.add(AsciiDrawing.labelled(
                name, found.state() + ", acting " + osds(found.acting()) + ", up " + osds(found.up())));
        if (report == null) {
            lines.add(AsciiDrawing.labelled("tree", "its primary has not reported"));
            return new WatchOptions.Frame(
                    new Tree(name, found.state(), found.acting(), found.up(), null, null, null, null), lines);
        }
        String root = HexFormat.of().toHexDigits(report.root());
        lines.add(AsciiDrawing.labelled(
                "tree",
                "root " + root + ", height " + report.treeHeight() + ", " + Text.count(report.objects(), "object")));
        lines.addAll(
                recovery == null
                        ? List.of(AsciiDrawing.labelled("recovery", "none runs"))
                        : AsciiDrawing.tree(recovery, report.treeHeight()));
        return new WatchOptions.Frame(
                new Tree(
                        name,
                        found.state(),
                        found.acting(),
                        found.up(),
                        report.objects(),
                        root,
                        report.treeHeight(),
                        recovery),
                lines);
    }
}
