package io.nacre.bench.jmh;

import io.nacre.placement.Placer;
import io.nacre.placement.Strategy;
import io.nacre.placement.Topology;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One operation places three replicas of a PG among 100 OSDs on 10 hosts. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class PlacementBenchmark {
    private static final int OSDS = 100;
    private static final int HOSTS = 10;
    private static final int PGS = 4096;

    @Param
    public Strategy strategy = Strategy.STRAW;

    private Placer placer = placer(strategy);
    private int pg;

    /** JMH sets the strategy after construction. */
    @Setup
    public void useStrategy() {
        placer = placer(strategy);
    }

    private static Placer placer(Strategy strategy) {
        Topology topology = Topology.initial();
        for (int osd = 0; osd < OSDS; osd++) {
            topology = topology.withOsd(osd, "host" + osd % HOSTS, 1, "");
        }
        return topology.placer(Topology.DEFAULT_RULE, strategy, 3, Set.of());
    }

    @Benchmark
    public List<Integer> place() {
        pg = (pg + 1) % PGS;
        return placer.place(1, pg, PGS);
    }
}
