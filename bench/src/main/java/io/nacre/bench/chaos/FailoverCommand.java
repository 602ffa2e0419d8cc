package io.nacre.bench.chaos;

import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.client.NacreClient;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "failover", description = "Measure how long writes stall when a primary dies or freezes.")
public final class FailoverCommand extends Subcommand {
    private static final RecordingClient.Name OBJECT = new RecordingClient.Name("failover", "probe");
    private static final int STEADY_MILLIS = 2000;
    private static final int AFTERMATH_MILLIS = 1000;
    private static final int LONG_FREEZE_MILLIS = 15_000;

    enum Scenario {
        KILL_PRIMARY(true, false, 1.5),
        FREEZE_PRIMARY(false, false, 6),
        KILL_PRIMARY_AND_LEADER(true, true, 6),
        FREEZE_PRIMARY_AND_LEADER(false, true, 6);

        private final boolean kills;
        private final boolean withLeader;
        private final double targetSeconds;

        Scenario(boolean kills, boolean withLeader, double targetSeconds) {
            this.kills = kills;
            this.withLeader = withLeader;
            this.targetSeconds = targetSeconds;
        }
    }

    record Stalls(Scenario scenario, List<Double> seconds, double worstSeconds, double targetSeconds, boolean met) {}

    /** {@code rejoinSeconds} runs from the thaw until every PG is clean and every monitor votes. */
    record Report(List<Stalls> stalls, double rejoinSeconds, Map<String, Long> operations, List<String> violations) {}

    @Option(names = "--repeat", paramLabel = "N", description = "Runs of each scenario (default: 3).")
    int repeat = 3;

    @Override
    protected void run(CommandContext context) throws IOException {
        TestbedOptions.inRange("--repeat", repeat, 1, 50);
        ChaosTestbed.run(context, 3, 3, false, testbed -> {
            Report report = run(testbed);
            context.out().result(report, lines(report));
        });
    }

    private Report run(ChaosTestbed testbed) throws IOException {
        testbed.cluster.createPool(OBJECT.pool(), PoolSettings.DEFAULTS);
        RecordingClient recorder = new RecordingClient();
        List<Stalls> stalls = new ArrayList<>();
        double rejoinSeconds;
        try (NacreClient writer = NacreClient.connect(testbed.cluster.dir());
                NacreClient reader = NacreClient.connect(testbed.cluster.dir());
                FailoverProbe probe = new FailoverProbe(writer, reader, recorder, OBJECT)) {
            for (Scenario scenario : Scenario.values()) {
                List<Double> seconds = new ArrayList<>();
                for (int i = 0; i < repeat; i++) {
                    seconds.add(stall(testbed, probe, scenario));
                }
                double worst = Collections.max(seconds);
                stalls.add(
                        new Stalls(scenario, seconds, worst, scenario.targetSeconds, worst <= scenario.targetSeconds));
            }
            rejoinSeconds = rejoin(testbed, probe);
            probe.finish();
        }
        ExpectedContents expected = new ExpectedContents(OBJECT.pool());
        recorder.settle(testbed.cluster.client(), OBJECT)
                .ifPresent(data -> expected.put(OBJECT.name(), data.info().version(), data.bytes()));
        recorder.violations().forEach(testbed::violation);
        testbed.awaitWhole();
        ExpectedContents.verify(testbed, List.of(expected));
        return new Report(stalls, rejoinSeconds, recorder.outcomes(), testbed.violations());
    }

    private static double stall(ChaosTestbed testbed, FailoverProbe probe, Scenario scenario) {
        List<String> victims = victims(testbed, probe, scenario.withLeader);
        probe.takeLongestStall();
        victims.forEach(scenario.kills ? testbed::kill : testbed.cluster::freeze);
        probe.awaitWrite(testbed.patience);
        BackgroundThreads.sleep(AFTERMATH_MILLIS);
        probe.awaitWrite(testbed.patience);
        double seconds = probe.takeLongestStall();
        testbed.log(Text.word(scenario) + " " + victims + ": writes stalled for " + Text.seconds(seconds));
        // New processes each time, or the monitors would hold the OSD down for flapping.
        victims.forEach(testbed::kill);
        victims.forEach(testbed::spawn);
        return seconds;
    }

    private static double rejoin(ChaosTestbed testbed, FailoverProbe probe) {
        List<String> victims = victims(testbed, probe, true);
        victims.forEach(testbed.cluster::freeze);
        BackgroundThreads.sleep(LONG_FREEZE_MILLIS);
        probe.awaitWrite(testbed.patience);
        long thawedNanos = System.nanoTime();
        victims.forEach(testbed.cluster::thaw);
        testbed.awaitWhole();
        double seconds = BackgroundThreads.secondsSince(thawedNanos);
        probe.awaitWrite(testbed.patience);
        return seconds;
    }

    /** Lets the cluster settle first. The pause varies, so that faults meet heartbeats and leases at any phase. */
    private static List<String> victims(ChaosTestbed testbed, FailoverProbe probe, boolean withLeader) {
        testbed.awaitWhole();
        BackgroundThreads.sleep(STEADY_MILLIS + new SplittableRandom().nextInt(1000));
        probe.awaitWrite(testbed.patience);
        String leader = Objects.requireNonNull(testbed.awaitWhole().leader());
        String primary = "osd."
                + testbed.cluster
                        .admin()
                        .locate(OBJECT.pool(), OBJECT.name())
                        .state()
                        .primary();
        return withLeader ? List.of(leader, primary) : List.of(primary);
    }

    private static List<String> lines(Report report) {
        Table table = new Table("write stall after", ">best", ">worst", ">target", "");
        for (Stalls stalls : report.stalls()) {
            table.row(
                    Text.word(stalls.scenario()),
                    Text.seconds(Collections.min(stalls.seconds())),
                    Text.seconds(stalls.worstSeconds()),
                    Text.seconds(stalls.targetSeconds()),
                    stalls.met() ? "met" : "MISSED");
        }
        List<String> lines = new ArrayList<>(table.lines());
        lines.add("Frozen for 15 s, a primary and the leader rejoined by themselves in "
                + Text.seconds(report.rejoinSeconds()) + ".");
        return lines;
    }
}
