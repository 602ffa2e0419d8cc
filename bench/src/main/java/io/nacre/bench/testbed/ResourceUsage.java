package io.nacre.bench.testbed;

import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What processes take of the machine. */
public final class ResourceUsage {
    private ResourceUsage() {}

    /** Each process's share of one core over the period, which this call waits out. */
    public static List<Double> cpuShares(List<Long> pids, Duration period) throws InterruptedException {
        List<Duration> before = pids.stream().map(ResourceUsage::cpu).toList();
        long startNanos = System.nanoTime();
        Thread.sleep(period.toMillis());
        double nanos = (double) (System.nanoTime() - startNanos);
        return IntStream.range(0, pids.size())
                .mapToObj(i -> (double) cpu(pids.get(i)).minus(before.get(i)).toNanos() / nanos)
                .toList();
    }

    private static Duration cpu(long pid) {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().totalCpuDuration())
                .orElseThrow(() -> Failure.failed("process " + pid + " has ended; check the machine's free memory"));
    }

    /** Null on a system without {@code /proc}. */
    public static @Nullable Long residentBytes(long pid) {
        return field(Path.of("/proc", Long.toString(pid), "status"), "VmRSS")
                .map(kibibytes -> Long.parseLong(kibibytes.replace("kB", "").strip()) << 10)
                .orElse(null);
    }

    /** The value of the first line {@code key: value}. */
    static Optional<String> field(Path file, String key) {
        try (Stream<String> lines = Files.lines(file, StandardCharsets.ISO_8859_1)) {
            return lines.filter(line -> line.startsWith(key))
                    .map(line -> line.substring(line.indexOf(':') + 1).strip())
                    .findFirst();
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
