package io.nacre.bench.churn;

import io.nacre.bench.rig.Dataset;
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
final class Load {
    private static final int BULK_IN_FLIGHT = 64;
    private static final Duration TICK = Duration.ofMillis(1);

    private final Fleet fleet;
    private final Dataset data;
    private final Random random;
    private final int[] acknowledged;
    /** By object, the generations whose write may apply at any later time. */
    private final Map<Integer, List<Integer>> doubtful = new HashMap<>();

    private final BitSet busy = new BitSet();
    private final BitSet lost = new BitSet();
    private final Histogram latencies = new Histogram(3);
    private long succeeded;

    Load(Fleet fleet, Dataset data, long seed) {
        this.fleet = fleet;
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
        Consumer<Fleet.Reply> tally = reply -> {
            latencies.recordValue(reply.nanos());
            succeeded += reply.end() == Fleet.End.DONE ? 1 : 0;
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
            if (reply.end() != Fleet.End.DONE) {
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

    private void write(int index, Consumer<Fleet.Reply> done) {
        busy.set(index);
        fleet.put(Dataset.name(index), data.advance(index), reply -> {
            busy.clear(index);
            if (reply.end() == Fleet.End.DONE) {
                acknowledged[index] = data.generation(index);
            } else if (reply.end() == Fleet.End.UNKNOWN) {
                doubtful.computeIfAbsent(index, none -> new ArrayList<>()).add(data.generation(index));
            }
            done.accept(reply);
        });
    }

    private void read(int index, Consumer<Fleet.Reply> done) {
        busy.set(index);
        fleet.get(Dataset.name(index), reply -> {
            busy.clear(index);
            if (reply.end() == Fleet.End.MISSING || (reply.end() == Fleet.End.DONE && !mayHold(index, reply.data()))) {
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
            fleet.pass(TICK);
        }
    }
}
