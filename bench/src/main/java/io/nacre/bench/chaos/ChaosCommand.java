package io.nacre.bench.chaos;

import io.nacre.bench.rig.RigOptions;
import io.nacre.client.NacreClient;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Command.SetConfig;
import io.nacre.tools.cli.Context;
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
    /** Slow enough for faults to land inside a recovery. */
    private static final String RECOVERY_RATE = "1MiB";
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

    @Override
    protected void run(Context context) throws IOException {
        RigOptions.inRange("--faults", faults, 0, 2000);
        RigOptions.inRange("--mons", monitors, 1, 7);
        RigOptions.inRange("--osds", osds, 3, 12);
        Arena.run(context, osds, monitors, true, arena -> {
            Report report = run(arena);
            context.out().result(report, lines(report));
        });
    }

    private Report run(Arena arena) throws IOException {
        long startNanos = System.nanoTime();
        arena.log("seed " + seed);
        Map<String, Expected> pools = createPools(arena.cluster);
        SplittableRandom random = new SplittableRandom(seed);
        Recorder recorder = new Recorder();
        Lookout lookout = new Lookout(arena.cluster.admin());
        Nemesis nemesis = new Nemesis(arena, lookout, recorder::written, random.split());
        try {
            storm(arena, nemesis, lookout, recorder, List.copyOf(pools.keySet()), random);
            pools.forEach((pool, expected) -> settle(arena, recorder, pool, expected));
        } finally {
            // Also when the cluster is stuck: what clients were told may be the graver finding.
            recorder.violations().forEach(arena::violation);
        }
        Map<String, Integer> recoveries = words(lookout.recoveries());
        long copies = 0;
        if (arena.violations().isEmpty()) {
            arena.awaitWhole();
            copies = Expected.verify(arena, List.copyOf(pools.values()));
        }
        return new Report(
                seed,
                Threads.secondsSince(startNanos),
                arena.relay().isPresent(),
                words(nemesis.counts),
                nemesis.duringRecovery,
                arena.relay().map(Relay::dropped).orElse(0L),
                arena.relay().map(Relay::delayed).orElse(0L),
                recorder.outcomes(),
                recoveries,
                copies,
                arena.violations());
    }

    /** Ends with the clients closed, so that no retry can change an object afterwards. */
    private void storm(
            Arena arena,
            Nemesis nemesis,
            Lookout lookout,
            Recorder recorder,
            List<String> pools,
            SplittableRandom random) {
        try (NacreClient hasty = NacreClient.connect(arena.cluster.dir(), HASTY);
                NacreClient patient = NacreClient.connect(arena.cluster.dir(), PATIENT);
                Loops loops = new Loops()) {
            for (int i = 0; i < WORKERS_PER_CLIENT; i++) {
                loops.repeat(new Worker("hasty." + i, hasty, recorder, pools, random.split()));
                loops.repeat(new Worker("patient." + i, patient, recorder, pools, random.split()));
            }
            loops.repeat(lookout::poll);
            if (!new Deadline(arena.patience).await(() -> recorder.written() > 0)) {
                throw Failure.failed("no write was acknowledged before the first fault");
            }
            nemesis.run(faults);
            arena.cluster.admin().command(new SetConfig("recovery-rate", "0"));
            if (arena.violations().isEmpty()) {
                arena.log("waiting, under load, for the cluster to get clean");
                arena.awaitWhole();
            }
            loops.finish();
        }
    }

    /** One pool for each way to recover. */
    private static Map<String, Expected> createPools(LocalCluster cluster) {
        PoolSettings log = PoolSettings.DEFAULTS.with(Map.of("pgs", "4", "chunk-size", "" + Worker.CHUNK));
        PoolSettings merkle = log.with("log-entries", "0");
        Map<String, Expected> pools = new TreeMap<>();
        new TreeMap<>(Map.of("log", log, "merkle", merkle, "full", merkle.with("backfill", "full")))
                .forEach((name, settings) -> {
                    cluster.createPool(name, settings);
                    Expected expected = new Expected(name);
                    new Flood(cluster.client(), name, BALLAST, 64, expected).write(BALLAST);
                    pools.put(name, expected);
                });
        cluster.admin().command(new SetConfig("recovery-rate", RECOVERY_RATE));
        return pools;
    }

    private static void settle(Arena arena, Recorder recorder, String pool, Expected expected) {
        for (String name : Worker.names()) {
            recorder.settle(arena.cluster.client(), new Recorder.Name(pool, name))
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
