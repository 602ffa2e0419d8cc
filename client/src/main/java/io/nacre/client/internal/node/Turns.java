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
final class Turns {
    private static final class Line {
        final ArrayDeque<Turn> turns = new ArrayDeque<>(2);
        long progressNs;
    }

    private static final class Turn {
        final LongConsumer start;
        long sinceNs;
        int blockers;

        Turn(long sinceNs, LongConsumer start) {
            this.sinceNs = sinceNs;
            this.start = start;
        }
    }

    /** An operation, told since when it has waited with no progress ahead of it. */
    interface Operation<T> {
        void start(long sinceNs, Callback<T> done);
    }

    private final Clock clock;
    private final Map<ObjectKey, Line> lines = new HashMap<>();
    private final ArrayDeque<Turn> ready = new ArrayDeque<>();

    Turns(Clock clock) {
        this.clock = clock;
    }

    /** The keys are distinct. Joining all their lines in one step rules out a cycle of waits. */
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
        var turn = new Turn(clock.nanoTime(), sinceNs -> operation.start(sinceNs, ending));
        for (ObjectKey key : keys) {
            Line line = lines.computeIfAbsent(key, unused -> new Line());
            if (line.turns.isEmpty()) {
                line.progressNs = turn.sinceNs;
            } else {
                turn.blockers++;
            }
            line.turns.add(turn);
        }
        if (turn.blockers == 0) {
            ready.add(turn);
        }
    }

    int doWork() {
        int started = 0;
        for (Turn turn = ready.poll(); turn != null; turn = ready.poll()) {
            turn.start.accept(turn.sinceNs);
            started++;
        }
        return started;
    }

    // A time-out is no progress, so a line behind a dead PG fails together rather than one time-out after another.
    private void leave(List<ObjectKey> keys, boolean progress) {
        for (ObjectKey key : keys) {
            Line line = Objects.requireNonNull(lines.get(key));
            line.turns.remove();
            Turn next = line.turns.peek();
            if (next == null) {
                lines.remove(key);
                continue;
            }
            if (progress) {
                line.progressNs = clock.nanoTime();
            }
            if (line.progressNs - next.sinceNs > 0) {
                next.sinceNs = line.progressNs;
            }
            if (--next.blockers == 0) {
                ready.add(next);
            }
        }
    }
}
