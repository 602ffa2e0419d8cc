package io.nacre.bench.load;

import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.SizeConverter;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import io.nacre.wire.host.Host;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Unlike the other experiments, it loads a cluster that is already there. */
@Command(
        name = "load",
        description = "Write to a pool of a running cluster, read all back, and exit 1 if any request fails.")
public final class LoadCommand extends Subcommand {
    private static final int MAX_IN_FLIGHT = 1024;
    private static final int MAX_CLIENTS = 1000;
    private static final long MAX_SIZE = 64 << 20;
    private static final long MAX_BYTES_IN_FLIGHT = 512 << 20;
    private static final int MAX_SECONDS = 86_400;

    record Phase(long requests, double perSecond, double megabytesPerSecond, double p50Ms, double p99Ms, double maxMs) {
        static Phase of(Histogram nanos, long size, long startNanos) {
            double rate = (double) nanos.getTotalCount() * 1e9 / (double) (System.nanoTime() - startNanos);
            return new Phase(
                    nanos.getTotalCount(),
                    rate,
                    rate * (double) size / 1e6,
                    at(nanos, 50),
                    at(nanos, 99),
                    at(nanos, 100));
        }

        private static double at(Histogram nanos, double percentile) {
            return (double) nanos.getValueAtPercentile(percentile) / 1e6;
        }

        String line(String verb) {
            return String.format(
                    Locale.ROOT,
                    "%-6s %,7d: %,6.0f/s, %5.1f MB/s; median %.1f ms, p99 %.1f ms, longest %.0f ms",
                    verb,
                    requests,
                    perSecond,
                    megabytesPerSecond,
                    p50Ms,
                    p99Ms,
                    maxMs);
        }
    }

    /** {@code markedDown} counts the OSDs that were up at the start, and have been down since. */
    record Report(
            long size,
            int inFlight,
            int clients,
            Phase writes,
            Phase reads,
            long failed,
            long slowestClientWrites,
            long fastestClientWrites,
            long markedDown) {
        List<String> lines() {
            return List.of(
                    writes.line("wrote"),
                    reads.line("read"),
                    "writes of the slowest and the fastest of %s: %d and %d"
                            .formatted(Text.count(clients, "client"), slowestClientWrites, fastestClientWrites),
                    "OSDs marked down: " + markedDown,
                    "failed requests: " + failed);
        }
    }

    @Parameters(paramLabel = "POOL")
    String pool = "";

    @Option(
            names = "--prefix",
            paramLabel = "TEXT",
            description = "Objects named TEXT and a number are overwritten, and stay (default: bench-load/).")
    String prefix = "bench-load/";

    @Option(names = "--objects", paramLabel = "N", description = "How many to write in turn (default: 100000).")
    int objects = 100_000;

    @Option(
            names = "--size",
            paramLabel = "SIZE",
            converter = SizeConverter.class,
            description = "Of each (default: 1k).")
    long size = 1024;

    @Option(names = "--in-flight", paramLabel = "N", description = "Requests under way at once (default: 32).")
    int inFlight = 32;

    @Option(
            names = "--clients",
            paramLabel = "N",
            description = "Clients that share the requests, each with its own connections (default: 1).")
    int clientCount = 1;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "How long to write; 0 is until stdin ends (default: 10).")
    int seconds = 10;

    @Option(names = "--mixed", description = "Read an earlier object back after each write.")
    boolean mixed;

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException, ExecutionException {
        TestbedOptions.inRange("--size", size, 1, MAX_SIZE);
        TestbedOptions.inRange("--in-flight", inFlight, 1, Math.min(MAX_IN_FLIGHT, MAX_BYTES_IN_FLIGHT / size));
        TestbedOptions.inRange("--clients", clientCount, 1, MAX_CLIENTS);
        TestbedOptions.inRange("--objects", objects, inFlight, TestbedOptions.MAX_OBJECTS);
        TestbedOptions.inRange("--seconds", seconds, 0, MAX_SECONDS);
        Host.warmUp();
        ExecutorService threads = Executors.newFixedThreadPool(inFlight);
        try (var clients = new LoadClients()) {
            clients.connect(context, pool, clientCount, inFlight);
            ClusterMap before = clients.map();
            List<SerialLoad> lanes = IntStream.range(0, inFlight)
                    .mapToObj(lane -> new SerialLoad(
                            clients,
                            pool,
                            index -> prefix + (lane + index * inFlight),
                            (objects - lane + inFlight - 1) / inFlight,
                            (int) size))
                    .toList();
            Phase writes = write(context, threads, lanes);
            Histogram nanos = new ConcurrentHistogram(3);
            long startNanos = System.nanoTime();
            await(lanes.stream()
                    .<Future<?>>map(lane -> threads.submit(() -> lane.readAll(nanos)))
                    .toList());
            Phase reads = Phase.of(nanos, size, startNanos);
            long failed = lanes.stream().mapToLong(SerialLoad::failed).sum();
            LongSummaryStatistics shares = clients.writes();
            long down = markedDown(before, clients.map());
            var report = new Report(
                    size, inFlight, clientCount, writes, reads, failed, shares.getMin(), shares.getMax(), down);
            context.out().result(report, report.lines());
            lanes.stream()
                    .flatMap(lane -> lane.firstFailure().stream())
                    .findFirst()
                    .ifPresent(first -> {
                        throw Failure.failed(Text.count(failed, "request") + " failed; one of them: " + first);
                    });
        } finally {
            threads.shutdownNow();
        }
    }

    private Phase write(CommandContext context, ExecutorService threads, List<SerialLoad> lanes)
            throws IOException, InterruptedException, ExecutionException {
        Histogram nanos = new ConcurrentHistogram(3);
        long startNanos = System.nanoTime();
        List<Future<?>> writing = lanes.stream()
                .<Future<?>>map(lane -> threads.submit(() -> lane.write(nanos, mixed)))
                .toList();
        try {
            if (seconds == 0) {
                context.out().note("writing until stdin ends");
                context.in().transferTo(OutputStream.nullOutputStream());
            } else {
                TimeUnit.SECONDS.sleep(seconds);
            }
        } finally {
            lanes.forEach(SerialLoad::stopWriting);
        }
        await(writing);
        return Phase.of(nanos, size, startNanos);
    }

    /** An OSD that comes back up has a new boot. */
    private static long markedDown(ClusterMap before, ClusterMap after) {
        return before.osds().stream()
                .filter(OsdInfo::up)
                .filter(osd -> after.osds().stream()
                        .noneMatch(now -> now.id() == osd.id() && now.up() && now.boot() == osd.boot()))
                .count();
    }

    private static void await(List<Future<?>> tasks) throws InterruptedException, ExecutionException {
        for (Future<?> task : tasks) {
            task.get();
        }
    }
}
