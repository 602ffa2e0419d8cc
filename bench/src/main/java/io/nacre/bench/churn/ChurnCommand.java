package io.nacre.bench.churn;

import io.nacre.bench.testbed.Dataset;
import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.simulation.Violation;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs one seeded schedule of joins, leaves and crashes for each placement, on a fresh cluster. */
@Command(name = "churn", description = "Have OSDs join, leave and crash under load, and compare straw with ring.")
public final class ChurnCommand extends Subcommand {
    private static final int OBJECT_BYTES = 1024;
    private static final int MAX_PROCESSES = 32;
    private static final int MAX_SIMULATED = 300;
    private static final int MAX_PGS = 1024;
    private static final int PGS_PER_OSD = 8;
    /** The simulator keeps every request for its checks. */
    private static final int MAX_REQUESTS = 200_000;

    private static final Duration SETTLING = Duration.ofMinutes(2);

    @Option(names = "--sim", description = "In the simulator, in simulated time.")
    boolean simulated;

    @Option(names = "--osds", paramLabel = "N", description = "OSDs at the start (default: 4).")
    int osds = 4;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "How long events come, for each placement (default: 20).")
    int seconds = 20;

    @Option(names = "--joins", paramLabel = "N", description = "New OSDs a minute (default: 6).")
    int joins = 6;

    @Option(names = "--leaves", paramLabel = "N", description = "Graceful leaves a minute (default: 3).")
    int leaves = 3;

    @Option(names = "--crashes", paramLabel = "N", description = "OSDs killed for good a minute (default: 3).")
    int crashes = 3;

    @Option(names = "--rate", paramLabel = "N", description = "Requests a second, half of them writes (default: 200).")
    int rate = 200;

    @Option(names = "--objects", paramLabel = "N", description = "Objects of 1 KiB (default: 2000).")
    int objects = 2000;

    @Option(names = "--pgs", paramLabel = "N", description = "Placement groups (default: 4 to 8 for each OSD).")
    @Nullable
    Integer pgs;

    @Option(
            names = "--placement",
            paramLabel = "NAME",
            split = ",",
            description = "straw, ring, or both (the default).")
    @Nullable
    List<String> placements;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Decides the events, the requests and the bytes (default: 1).")
    long seed = 1;

    @Override
    protected void run(CommandContext context) throws IOException {
        ChurnSchedule schedule = checkedSchedule();
        List<PoolSettings> pools = checkedPools();
        List<ChurnReport.Run> runs = new ArrayList<>();
        for (PoolSettings pool : pools) {
            context.out().note("churning with " + Text.word(pool.placement()) + " placement");
            try (ChurnCluster cluster = simulated
                    ? SimChurnCluster.start(seed, osds, pool)
                    : RealChurnCluster.start(osds, pool, context.timeout())) {
                runs.add(new ChurnRunner(cluster, schedule, new Dataset(seed, objects, OBJECT_BYTES), seed)
                        .run(pool.placement(), rate, SETTLING.plus(context.timeout())));
            } catch (Violation e) {
                throw Testbed.unverified(String.valueOf(e.getMessage()));
            }
        }
        var report = new ChurnReport(
                simulated,
                seed,
                osds,
                pools.get(0).pgs(),
                objects,
                schedule.count(ChurnSchedule.Kind.JOIN),
                schedule.count(ChurnSchedule.Kind.LEAVE),
                schedule.count(ChurnSchedule.Kind.CRASH),
                runs);
        context.out().result(report, report.lines());
        for (ChurnReport.Run run : runs) {
            if (run.objectsLost() > 0 || !run.settled()) {
                throw Failure.failed(
                        "with %s placement, %s lost and the cluster %s; unless crashes outran recovery, report it with this command line"
                                .formatted(
                                        Text.word(run.placement()),
                                        Text.count(run.objectsLost(), "object"),
                                        run.settled() ? "settled" : "did not settle"));
            }
        }
    }

    private ChurnSchedule checkedSchedule() {
        int maxOsds = simulated ? MAX_SIMULATED : MAX_PROCESSES;
        TestbedOptions.inRange("--osds", osds, ChurnSchedule.COPIES, maxOsds);
        TestbedOptions.inRange("--seconds", seconds, 1, 3600);
        TestbedOptions.inRange("--joins", joins, 0, 600);
        TestbedOptions.inRange("--leaves", leaves, 0, 600);
        TestbedOptions.inRange("--crashes", crashes, 0, 600);
        TestbedOptions.inRange("--rate", rate, 1, simulated ? MAX_REQUESTS / seconds : 20_000);
        TestbedOptions.inRange("--objects", objects, 1, simulated ? 20_000 : 1_000_000);
        ChurnSchedule schedule = ChurnSchedule.draw(
                seed, osds, Duration.ofSeconds(seconds), new ChurnSchedule.Rates(joins, leaves, crashes));
        if (osds + schedule.count(ChurnSchedule.Kind.JOIN) > maxOsds) {
            throw Failure.usage("with its joins this run would start more than " + maxOsds
                    + " OSDs; lower --osds, --joins or --seconds");
        }
        return schedule;
    }

    private List<PoolSettings> checkedPools() {
        int count = pgs != null ? pgs : Math.min(MAX_PGS, Integer.highestOneBit(PGS_PER_OSD * osds));
        TestbedOptions.inRange("--pgs", count, 1, MAX_PGS);
        try {
            PoolSettings pool = PoolSettings.DEFAULTS.with("pgs", Integer.toString(count));
            return (placements == null || placements.isEmpty() ? List.of("straw", "ring") : placements)
                    .stream()
                            .map(placement -> pool.with("placement", placement))
                            .distinct()
                            .toList();
        } catch (IllegalArgumentException e) {
            throw Failure.usage(String.valueOf(e.getMessage()));
        }
    }
}
