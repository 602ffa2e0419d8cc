package io.nacre.bench.churn;

import io.nacre.bench.testbed.Dataset;
import io.nacre.tools.cli.Failure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** Reads and overwrites a fixed set of objects, one request an object at a time, and checks every read. */
final class ChurnLoad {
    private static final int BULK_IN_FLIGHT = 64;
    private static final Duration TICK = Duration.ofMillis(1);

    private final ChurnCluster cluster;
    private final Dataset data;
    private final Random random;
    private final int[] acknowledged;
    /** By object, the generations whose write may apply at any later time. */
    private final Map<Integer, List<Integer>> doubtful = new HashMap<>();

    private final BitSet busy = new BitSet();
    private final BitSet lost = new BitSet();
    private final Histogram latencies = new Histogram(3);
    private long succeeded;

    ChurnLoad(ChurnCluster cluster, Dataset data, long seed) {
        this.cluster = cluster;
        this.data = data;
        random = new Random(~seed);
        acknowledged = new int[data.objects()];
    }

    /** Writes every object once. */
    void fill() {
        forEachObject(index -> write(index, reply -> {}));
        if (Arrays.stream(acknowledged).anyMatch(generation -> generation == 0)) {
            throw Failure.failed("the cluster did not take every object before the churn; raise --timeout");
        }
    }

    /** Starts a timed read or write of a random object, unless all are busy. */
    void request() {
        int index = busy.nextClearBit(random.nextInt(data.objects()));
        index = index < data.objects() ? index : busy.nextClearBit(0);
        if (index == data.objects()) {
            return;
        }
        Consumer<ChurnCluster.Reply> tally = reply -> {
            latencies.recordValue(reply.nanos());
            succeeded += reply.end() == ChurnCluster.End.DONE ? 1 : 0;
        };
        if (random.nextBoolean()) {
            write(index, tally);
        } else {
            read(index, tally);
        }
    }

    /** Reads everything back, and counts the objects that are unreadable now or were ever missing or wrong. */
    int countLost() {
        drainTo(0);
        forEachObject(index -> read(index, reply -> {
            if (reply.end() != ChurnCluster.End.DONE) {
                lost.set(index);
            }
        }));
        return lost.cardinality();
    }

    ChurnReport.Requests requests() {
        return new ChurnReport.Requests(
                latencies.getTotalCount(), succeeded, millisAt(50), millisAt(99), millisAt(100));
    }

    private double millisAt(double percentile) {
        return (double) latencies.getValueAtPercentile(percentile) / 1e6;
    }

    private void write(int index, Consumer<ChurnCluster.Reply> done) {
        busy.set(index);
        cluster.put(Dataset.name(index), data.advance(index), reply -> {
            busy.clear(index);
            if (reply.end() == ChurnCluster.End.DONE) {
                acknowledged[index] = data.generation(index);
            } else if (reply.end() == ChurnCluster.End.UNKNOWN) {
                doubtful.computeIfAbsent(index, none -> new ArrayList<>()).add(data.generation(index));
            }
            done.accept(reply);
        });
    }

    private void read(int index, Consumer<ChurnCluster.Reply> done) {
        busy.set(index);
        cluster.get(Dataset.name(index), reply -> {
            busy.clear(index);
            if (reply.end() == ChurnCluster.End.MISSING
                    || (reply.end() == ChurnCluster.End.DONE && !mayHold(index, reply.data()))) {
                lost.set(index);
            }
            done.accept(reply);
        });
    }

    private boolean mayHold(int index, byte[] bytes) {
        return Stream.concat(Stream.of(acknowledged[index]), doubtful.getOrDefault(index, List.of()).stream())
                .anyMatch(generation -> Arrays.equals(bytes, data.bytes(index, generation)));
    }

    private void forEachObject(IntConsumer request) {
        for (int index = 0; index < data.objects(); index++) {
            drainTo(BULK_IN_FLIGHT - 1);
            request.accept(index);
        }
        drainTo(0);
    }

    /** The client's time-out ends every request. */
    private void drainTo(int inFlight) {
        while (busy.cardinality() > inFlight) {
            cluster.pass(TICK);
        }
    }
}
