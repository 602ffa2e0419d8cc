package io.nacre.bench.chaos;

import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.client.NacreClient;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Command.SetConfig;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "chaos",
        description = "Kill, freeze and cut off real daemons under load, and check that nothing is lost.")
public final class ChaosCommand extends Subcommand {
    private static final int WORKERS_PER_CLIENT = 4;
    /** Objects that never change, so that a tree has something to skip. */
    private static final int BALLAST = 500;
    /** One client gives up during a failover and so meets unknown outcomes; the other retries through it. */
    private static final Duration HASTY = Duration.ofSeconds(2);

    private static final Duration PATIENT = Duration.ofSeconds(20);

    record Report(
            long seed,
            double seconds,
            boolean linkFaults,
            Map<String, Integer> faults,
            int faultsDuringRecovery,
            long datagramsDropped,
            long datagramsDelayed,
            Map<String, Long> operations,
            Map<String, Integer> recoveries,
            long copiesCompared,
            List<String> violations) {}

    @Option(names = "--faults", paramLabel = "N", description = "How many to inject (default: 20).")
    int faults = 20;

    @Option(names = "--seed", paramLabel = "N", description = "Seeds the draws, not the timing (default: random).")
    long seed = new SplittableRandom().nextInt(1_000_000);

    @Option(names = "--mons", paramLabel = "N", description = "Monitors (default: 3).")
    int monitors = 3;

    @Option(names = "--osds", paramLabel = "N", description = "OSDs (default: 3).")
    int osds = 3;

    @Option(names = "--large", description = "Put, append to and overwrite objects of several MiB, in default chunks.")
    boolean large;

    @Override
    protected void run(CommandContext context) throws IOException {
        TestbedOptions.inRange("--faults", faults, 0, 2000);
        TestbedOptions.inRange("--mons", monitors, 1, 7);
        TestbedOptions.inRange("--osds", osds, 3, 12);
        ChaosTestbed.run(context, osds, monitors, true, testbed -> {
            Report report = run(testbed);
            context.out().result(report, lines(report));
        });
    }

    private ChaosScale scale() {
        return large ? ChaosScale.LARGE : ChaosScale.SMALL;
    }

    private Report run(ChaosTestbed testbed) throws IOException {
        long startNanos = System.nanoTime();
        testbed.log("seed " + seed);
        Map<String, ExpectedContents> pools = createPools(testbed.cluster);
        SplittableRandom random = new SplittableRandom(seed);
        RecordingClient recorder = new RecordingClient();
        StatusPoller poller = new StatusPoller(testbed.cluster.admin());
        ChaosInjector injector = new ChaosInjector(testbed, poller, recorder::written, random.split());
        try {
            storm(testbed, injector, poller, recorder, List.copyOf(pools.keySet()), random);
            pools.forEach((pool, expected) -> settle(testbed, recorder, pool, expected));
        } finally {
            // Also when the cluster is stuck: what clients were told may be the graver finding.
            recorder.violations().forEach(testbed::violation);
        }
        Map<String, Integer> recoveries = words(poller.recoveries());
        long copies = 0;
        if (testbed.violations().isEmpty()) {
            testbed.awaitWhole();
            copies = ExpectedContents.verify(testbed, List.copyOf(pools.values()));
        }
        return new Report(
                seed,
                BackgroundThreads.secondsSince(startNanos),
                testbed.relay().isPresent(),
                words(injector.counts),
                injector.duringRecovery,
                testbed.relay().map(Relay::dropped).orElse(0L),
                testbed.relay().map(Relay::delayed).orElse(0L),
                recorder.outcomes(),
                recoveries,
                copies,
                testbed.violations());
    }

    /** Ends with the clients closed, so that no retry can change an object afterwards. */
    private void storm(
            ChaosTestbed testbed,
            ChaosInjector injector,
            StatusPoller poller,
            RecordingClient recorder,
            List<String> pools,
            SplittableRandom random) {
        try (NacreClient hasty = NacreClient.connect(testbed.cluster.dir(), HASTY);
                NacreClient patient = NacreClient.connect(testbed.cluster.dir(), PATIENT);
                LoopThreads loops = new LoopThreads()) {
            for (int i = 0; i < WORKERS_PER_CLIENT; i++) {
                loops.repeat(new ChaosWorker("hasty." + i, hasty, recorder, pools, scale(), random.split()));
                loops.repeat(new ChaosWorker("patient." + i, patient, recorder, pools, scale(), random.split()));
            }
            loops.repeat(poller::poll);
            if (!new Deadline(testbed.patience).await(() -> recorder.written() > 0)) {
                throw Failure.failed("no write was acknowledged before the first fault");
            }
            injector.run(faults);
            testbed.cluster.admin().command(new SetConfig("recovery-rate", "0"));
            if (testbed.violations().isEmpty()) {
                testbed.log("waiting, under load, for the cluster to get clean");
                testbed.awaitWhole();
            }
            loops.finish();
        }
    }

    /** One pool for each way to recover. */
    private Map<String, ExpectedContents> createPools(LocalCluster cluster) {
        PoolSettings log = PoolSettings.DEFAULTS.with(Map.of("pgs", "4", "chunk-size", "" + scale().chunkSize()));
        PoolSettings merkle = log.with("log-entries", "0");
        Map<String, ExpectedContents> pools = new TreeMap<>();
        new TreeMap<>(Map.of("log", log, "merkle", merkle, "full", merkle.with("backfill", "full")))
                .forEach((name, settings) -> {
                    cluster.createPool(name, settings);
                    ExpectedContents expected = new ExpectedContents(name);
                    new OverwriteLoad(cluster.client(), name, BALLAST, 64, expected).write(BALLAST);
                    pools.put(name, expected);
                });
        cluster.admin().command(new SetConfig("recovery-rate", scale().recoveryRate()));
        return pools;
    }

    private void settle(ChaosTestbed testbed, RecordingClient recorder, String pool, ExpectedContents expected) {
        for (String name : ChaosWorker.names(scale())) {
            recorder.settle(testbed.cluster.client(), new RecordingClient.Name(pool, name))
                    .ifPresent(data -> expected.put(name, data.info().version(), data.bytes()));
        }
    }

    private static Map<String, Integer> words(Map<? extends Enum<?>, Integer> counts) {
        Map<String, Integer> words = new LinkedHashMap<>();
        counts.forEach((constant, count) -> words.put(Text.word(constant), count));
        return words;
    }

    private static List<String> lines(Report report) {
        Table table = new Table("", "", ">count");
        report.faults().forEach((fault, count) -> table.row("faults", fault, Text.count(count)));
        table.row("faults", "of these, during a recovery", Text.count(report.faultsDuringRecovery()));
        table.row("datagrams", "dropped", Text.count(report.datagramsDropped()));
        table.row("datagrams", "delayed", Text.count(report.datagramsDelayed()));
        report.operations().forEach((outcome, count) -> table.row("operations", outcome, Text.count(count)));
        report.recoveries().forEach((method, count) -> table.row("recoveries", method, Text.count(count)));
        table.row("copies", "compared byte for byte", Text.count(report.copiesCompared()));
        List<String> lines = new ArrayList<>(table.lines());
        lines.add("Seed %d, %s%s: %s."
                .formatted(
                        report.seed(),
                        Text.seconds(report.seconds()),
                        report.linkFaults() ? "" : ", without link faults",
                        Text.count(report.violations().size(), "violation")));
        return lines;
    }
}
