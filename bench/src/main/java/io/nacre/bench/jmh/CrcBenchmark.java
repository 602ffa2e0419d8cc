package io.nacre.bench.jmh;

import io.nacre.merkle.Crc;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One operation composes the CRC of an object of a million chunks. Each step depends on the one before. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class CrcBenchmark {
    private static final int CHUNK_BYTES = 64 << 10;

    private final int[] chunkCrcs = new SplittableRandom(1).ints(1_000_000).toArray();

    /** The time includes building the table. */
    @Benchmark
    public int millionWithTable() {
        Crc.Appender appender = Crc.CRC32C.appender(CHUNK_BYTES);
        int crc = 0;
        for (int chunk : chunkCrcs) {
            crc = appender.append(crc, chunk);
        }
        return crc;
    }

    @Benchmark
    public int millionWithoutTable() {
        int crc = 0;
        for (int chunk : chunkCrcs) {
            crc = Crc.CRC32C.concat(crc, chunk, CHUNK_BYTES);
        }
        return crc;
    }
}
