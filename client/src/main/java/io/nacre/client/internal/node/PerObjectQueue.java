package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.wire.Clock;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;

/** Runs one operation at a time on each object, in the order submitted. Retries could reorder anything looser. */
final class PerObjectQueue {
    private static final class ObjectQueue {
        final ArrayDeque<Entry> entries = new ArrayDeque<>(2);
        long progressNs;
    }

    private static final class Entry {
        final LongConsumer start;
        long sinceNs;
        int blockers;

        Entry(long sinceNs, LongConsumer start) {
            this.sinceNs = sinceNs;
            this.start = start;
        }
    }

    /** An operation, told since when it has waited with no progress ahead of it. */
    interface Operation<T> {
        void start(long sinceNs, Callback<T> done);
    }

    private final Clock clock;
    private final Map<ObjectKey, ObjectQueue> queues = new HashMap<>();
    private final ArrayDeque<Entry> ready = new ArrayDeque<>();

    PerObjectQueue(Clock clock) {
        this.clock = clock;
    }

    /** The keys are distinct. Joining all their queues in one step rules out a cycle of waits. */
    <T> void submit(List<ObjectKey> keys, Callback<T> done, Operation<T> operation) {
        Callback<T> ending = Callback.of(
                value -> {
                    leave(keys, true);
                    done.succeed(value);
                },
                failure -> {
                    leave(
                            keys,
                            !(failure instanceof NacreException.Unavailable
                                    || failure instanceof NacreException.OutcomeUnknown));
                    done.fail(failure);
                });
        var entry = new Entry(clock.nanoTime(), sinceNs -> operation.start(sinceNs, ending));
        for (ObjectKey key : keys) {
            ObjectQueue queue = queues.computeIfAbsent(key, unused -> new ObjectQueue());
            if (queue.entries.isEmpty()) {
                queue.progressNs = entry.sinceNs;
            } else {
                entry.blockers++;
            }
            queue.entries.add(entry);
        }
        if (entry.blockers == 0) {
            ready.add(entry);
        }
    }

    int doWork() {
        int started = 0;
        for (Entry entry = ready.poll(); entry != null; entry = ready.poll()) {
            entry.start.accept(entry.sinceNs);
            started++;
        }
        return started;
    }

    // A time-out is no progress, so a queue behind a dead PG fails together rather than one time-out after another.
    private void leave(List<ObjectKey> keys, boolean progress) {
        for (ObjectKey key : keys) {
            ObjectQueue queue = Objects.requireNonNull(queues.get(key));
            queue.entries.remove();
            Entry next = queue.entries.peek();
            if (next == null) {
                queues.remove(key);
                continue;
            }
            if (progress) {
                queue.progressNs = clock.nanoTime();
            }
            if (queue.progressNs - next.sinceNs > 0) {
                next.sinceNs = queue.progressNs;
            }
            if (--next.blockers == 0) {
                ready.add(next);
            }
        }
    }
}
