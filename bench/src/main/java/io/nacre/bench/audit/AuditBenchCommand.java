package io.nacre.bench.audit;

import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeight;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Command.SetConfig;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Hash reports against full listings, with more and more damage. */
@Command(name = "audit", description = "Measure hash reports against full listings, with 0, 1, 10 and 100 bad buckets.")
public final class AuditBenchCommand extends Subcommand {
    private static final List<Integer> BAD_BUCKETS = List.of(0, 1, 10, 100);
    private static final int MIN_OBJECTS = 2000;

    record Document(Machine machine, int objects, int pgs, int rounds, List<AuditTrial.Row> rows) {}

    @Option(names = "--objects", paramLabel = "N", description = "How many each OSD holds (default: 1000000).")
    int objects = 1_000_000;

    @Option(names = "--rounds", paramLabel = "N", description = "Rounds behind each median (default: 5).")
    int rounds = 5;

    @Mixin
    TestbedOptions options = new TestbedOptions(64, 64);

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException {
        TestbedOptions.inRange("--objects", objects, MIN_OBJECTS, TestbedOptions.MAX_OBJECTS);
        TestbedOptions.inRange("--rounds", rounds, 1, 1000);
        TestbedSetup setup = options.setup(objects, List.of(TreeHeight.AUTO));
        List<AuditTrial.Row> rows = new ArrayList<>();
        // One audit by full listings is a single command, and grows with the data.
        try (Testbed testbed = Testbed.start(setup, context.timeout().plusSeconds(objects / 10_000))) {
            // Otherwise peering would mend the damage before it is measured.
            testbed.cluster().admin().command(new SetConfig(Setting.SCRUB_REPAIR.key(), "off"));
            testbed.cluster().admin().command(new SetConfig(Setting.AUDIT_INTERVAL.key(), "0"));
            try (Progress progress = context.out().progress("load", objects)) {
                testbed.write(IntStream.range(0, objects), progress);
            }
            for (int bad : BAD_BUCKETS) {
                context.out().note("measuring with " + Text.count(bad, "bad bucket"));
                rows.add(new AuditTrial(testbed, bad, rounds).run());
            }
            testbed.verifyAll();
        }
        Document document =
                new Document(Machine.of(setup.dir()), objects, setup.settings().pgs(), rounds, rows);
        context.out().result(document, lines(document));
    }

    private static List<String> lines(Document document) {
        Table table = new Table(">BAD BUCKETS", ">HASH REPORTS", ">TIME", ">FIRST ROUND", ">FULL LISTING", ">TIME");
        document.rows.forEach(row -> table.row(
                row.badBuckets(),
                Text.count(row.hashes().reportBytes()) + " B",
                Text.seconds(row.hashes().seconds()),
                Text.seconds(row.hashes().firstSeconds()),
                Text.bytes(row.fullListing().reportBytes()),
                Text.seconds(row.fullListing().seconds())));
        List<String> lines = new ArrayList<>(table.lines());
        lines.add("%s on each of %d OSDs, in %s; medians of %s"
                .formatted(
                        Text.count(document.objects, "object"),
                        Testbed.OSDS,
                        Text.count(document.pgs, "PG"),
                        Text.count(document.rounds, "round")));
        lines.add("every round named exactly the damaged objects, and every replica was whole at the end");
        lines.add(document.machine.line());
        return lines;
    }
}
