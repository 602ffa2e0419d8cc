package io.nacre.bench.jmh;

import io.nacre.merkle.Chunker;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One operation cuts 10 MB of random bytes. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class ChunkerBenchmark {
    private final byte[] data = new byte[10_000_000];

    public ChunkerBenchmark() {
        new SplittableRandom(1).nextBytes(data);
    }

    @Benchmark
    public int tenMegabytesInto128B() {
        return count(new Chunker(128));
    }

    @Benchmark
    public int tenMegabytesInto8KiB() {
        return count(new Chunker(8 << 10));
    }

    private int count(Chunker chunker) {
        int pieces = 0;
        for (int at = 0; at < data.length; at = chunker.cut(data, at, data.length)) {
            pieces++;
        }
        return pieces;
    }
}
