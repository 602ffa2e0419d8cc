package io.nacre.bench.chaos;

import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.client.NacreClient;
import io.nacre.client.internal.Admin;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "saturate", description = "Count false down marks while writes and busy loops take every core.")
public final class SaturateCommand extends Subcommand {
    private static final String POOL = "saturate";
    private static final int OBJECTS = 10_000;
    private static final int OBJECT_BYTES = 4096;
    private static final int POLL_MILLIS = 200;

    /** Polling can miss one of two marks in quick succession, but with no map change there was none. */
    record Report(double seconds, long writes, int busyThreads, int downMarks, int leaderChanges, int mapChanges) {}

    @Option(names = "--seconds", paramLabel = "N", description = "How long (default: 60).")
    int seconds = 60;

    @Override
    protected void run(CommandContext context) throws IOException {
        TestbedOptions.inRange("--seconds", seconds, 1, 86_400);
        ChaosTestbed.run(context, 3, 3, false, testbed -> {
            Report report = run(testbed);
            context.out()
                    .result(
                            report,
                            "%s in %s beside %s: %s (target 0), %s, %s."
                                    .formatted(
                                            Text.count(report.writes(), "write"),
                                            Text.seconds(report.seconds()),
                                            Text.count(report.busyThreads(), "busy thread"),
                                            Text.count(report.downMarks(), "down mark"),
                                            Text.count(report.leaderChanges(), "leader change"),
                                            Text.count(report.mapChanges(), "map change")));
        });
    }

    private Report run(ChaosTestbed testbed) throws IOException {
        testbed.cluster.createPool(POOL, PoolSettings.DEFAULTS);
        Admin admin = testbed.cluster.admin();
        String leader = Objects.requireNonNull(testbed.awaitWhole().leader());
        ClusterMap first = admin.map();
        Set<List<Integer>> endedBoots = new HashSet<>();
        int leaderChanges = 0;
        int cores = Runtime.getRuntime().availableProcessors();
        ExpectedContents expected = new ExpectedContents(POOL);
        ClusterMap map = first;
        long writes;
        long startNanos = System.nanoTime();
        try (NacreClient client = NacreClient.connect(testbed.cluster.dir());
                LoopThreads loops = new LoopThreads()) {
            OverwriteLoad overwrites = new OverwriteLoad(client, POOL, OBJECTS, OBJECT_BYTES, expected);
            loops.repeat(() -> overwrites.write(OBJECTS));
            IntStream.range(0, cores).forEach(core -> loops.repeat(() -> {}));
            while (BackgroundThreads.secondsSince(startNanos) < seconds) {
                BackgroundThreads.sleep(POLL_MILLIS);
                loops.check();
                ClusterMap next = admin.map();
                for (OsdInfo was : map.osds()) {
                    OsdInfo is = Objects.requireNonNull(next.osd(was.id()));
                    if ((!is.up() || is.boot() != was.boot()) && endedBoots.add(List.of(was.id(), was.boot()))) {
                        testbed.log("osd." + was.id() + " was marked down" + (is.up() ? "" : ": " + is.note()));
                    }
                }
                map = next;
                String now = admin.status().leader();
                if (now != null && !now.equals(leader)) {
                    leader = now;
                    leaderChanges++;
                }
            }
            loops.finish();
            writes = overwrites.written();
        }
        double elapsed = BackgroundThreads.secondsSince(startNanos);
        testbed.awaitWhole();
        ExpectedContents.verify(testbed, List.of(expected));
        return new Report(elapsed, writes, cores, endedBoots.size(), leaderChanges, map.epoch() - first.epoch());
    }
}
