package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.MapView;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command.AcceptLoss;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "pg",
        description = "Inspect placement groups.",
        subcommands = {PgCommands.ListPgs.class, PgTreeCommand.class, PgCommands.Accept.class})
public final class PgCommands {
    private PgCommands() {}

    static void checkPg(String pg) {
        if (!pg.matches("(\\d{1,9}\\.)?\\d{1,9}")) {
            throw Failure.usage("'" + pg + "' is not a PG; write it as 'pg ls' shows it, like 1.5");
        }
    }

    /** From {@code objects} on, all are null while the primary does not answer. A scrub that never ran is too. */
    record Line(
            String pg,
            String state,
            @Nullable Integer primary,
            List<Integer> acting,
            List<Integer> up,
            @Nullable Long objects,
            @Nullable Long bytes,
            @Nullable String root,
            @Nullable Integer treeHeight,
            @Nullable Instant lastScrub,
            @Nullable Instant lastDeepScrub,
            @Nullable Integer faults) {}

    @Command(name = "ls", description = "List a pool's PGs, with each primary's current object count and root.")
    static final class ListPgs extends AdminCommand {
        @Parameters(paramLabel = "POOL", description = "The pool.")
        String pool = "";

        @Override
        void run(CommandContext context, Admin admin) {
            MapView view = view(context, admin);
            int id = view.pool(pool).id();
            Map<PgId, PgReport> reports = new HashMap<>();
            admin.describe(view, pool).forEach(answer -> answer.ifPresent(report -> reports.put(report.pg(), report)));
            List<Line> lines = view.status().pgs().stream()
                    .filter(pg -> pg.id().pool() == id)
                    .map(pg -> line(pg, Optional.ofNullable(reports.get(pg.id()))))
                    .toList();
            Table table = new Table(
                    "PG",
                    "STATE",
                    "PRIMARY",
                    "ACTING",
                    "UP",
                    ">OBJECTS",
                    ">SIZE",
                    "ROOT",
                    ">HEIGHT",
                    "SCRUBBED",
                    "DEEP",
                    ">FAULTS");
            lines.forEach(line -> table.row(
                    line.pg(),
                    line.state(),
                    line.primary(),
                    osds(line.acting()),
                    osds(line.up()),
                    line.objects(),
                    line.bytes() == null ? null : Text.bytes(line.bytes()),
                    line.root(),
                    line.treeHeight(),
                    line.lastScrub(),
                    line.lastDeepScrub(),
                    line.faults()));
            context.out().result(lines, table.lines());
        }

        private static Line line(ClusterStatus.Pg pg, Optional<PgReport> report) {
            return new Line(
                    pg.id().toString(),
                    pg.state(),
                    primary(pg.acting()),
                    pg.acting(),
                    pg.up(),
                    report.map(PgReport::objects).orElse(null),
                    report.map(PgReport::bytes).orElse(null),
                    report.map(found -> HexFormat.of().toHexDigits(found.root()))
                            .orElse(null),
                    report.map(PgReport::treeHeight).orElse(null),
                    time(report.map(found -> found.scrub().shallowMillis()).orElse(0L)),
                    time(report.map(found -> found.scrub().deepMillis()).orElse(0L)),
                    report.map(PgReport::faults).orElse(null));
        }

        private static @Nullable Instant time(long millis) {
            return millis == 0 ? null : Instant.ofEpochMilli(millis).truncatedTo(ChronoUnit.SECONDS);
        }
    }

    @Command(
            name = "accept-loss",
            description = "Give up the writes that only lost OSDs held, and serve from one OSD's stale or empty copy.")
    static final class Accept extends AdminCommand {
        @Parameters(index = "0", paramLabel = "POOL", description = "The pool.")
        String pool = "";

        @Parameters(index = "1", paramLabel = "PG", description = "As 'pg ls' shows it, such as 1.5; or just 5.")
        String pg = "";

        @Option(names = "--osd", paramLabel = "ID", required = true, description = "The OSD whose copy becomes the PG.")
        int osd;

        @Option(names = "--yes", description = "Confirm that acknowledged writes may be lost for good.")
        boolean yes;

        @Override
        void check() {
            checkPg(pg);
            if (!yes) {
                throw Failure.failed("this gives up for good every write that osd." + osd
                        + " lacks; bring an acting member back if you can, or else add --yes");
            }
        }

        @Override
        void run(CommandContext context, Admin admin) {
            int index = Integer.parseInt(pg.substring(pg.indexOf('.') + 1));
            String name = admin.pool(pool).id() + "." + index;
            if (pg.contains(".") && !pg.equals(name)) {
                throw Failure.usage("PG " + pg + " is not in pool '" + pool + "'; see 'osdctl pg ls " + pool + "'");
            }
            context.out()
                    .result(
                            admin.command(new AcceptLoss(pool, index, osd)),
                            "osd." + osd + "'s copy is now PG " + name);
        }
    }
}
