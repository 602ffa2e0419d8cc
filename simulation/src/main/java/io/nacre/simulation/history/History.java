package io.nacre.simulation.history;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/** The operations on a set of objects that all start out missing. Any thread may record. */
public final class History {
    /** An operation that has begun. Until it ends, it counts as one of unknown outcome. */
    public final class Open {
        private final List<Operation> operations;
        private final int index;

        private Open(List<Operation> operations, int index) {
            this.operations = operations;
            this.index = index;
        }

        /** Call it after the client returned. */
        public void end(Result result) {
            synchronized (History.this) {
                Operation begun = operations.get(index);
                operations.set(
                        index,
                        new Operation(
                                begun.client(),
                                begun.action(),
                                result,
                                begun.start(),
                                ++events,
                                begun.startNs(),
                                clock.getAsLong()));
            }
        }
    }

    private final LongSupplier clock;
    private final Map<String, List<Operation>> objects = new TreeMap<>();
    private long events;

    /** The clock, in nanoseconds, only labels the lines of a report. */
    public History(LongSupplier clock) {
        this.clock = clock;
    }

    /** Call it before the client is asked. */
    public synchronized Open begin(String client, String object, Action action) {
        List<Operation> operations = objects.computeIfAbsent(object, name -> new ArrayList<>());
        long nowNs = clock.getAsLong();
        operations.add(new Operation(client, action, Result.Plain.UNKNOWN, ++events, Long.MAX_VALUE, nowNs, nowNs));
        return new Open(operations, operations.size() - 1);
    }

    /** The names that any operation has touched, sorted. */
    public synchronized List<String> objects() {
        return List.copyOf(objects.keySet());
    }

    /** One report for each object whose history no order explains. End with a read of each, to catch lost writes. */
    public synchronized List<String> violations() {
        List<String> reports = new ArrayList<>();
        objects.forEach((name, operations) -> new LinearizabilityChecker(operations)
                .violation()
                .ifPresent(report -> reports.add("the history of '" + name + "' " + report)));
        return reports;
    }
}
