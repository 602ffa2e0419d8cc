package io.nacre.simulation.history;

import io.nacre.protocol.object.Version;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;

/**
 * Searches for an order of one object's operations that respects real time and the model.
 *
 * <p>Versions nearly fix the order of the operations that were answered. So the search always goes on from the furthest
 * point reached, and brings in writes of unknown outcome, fewest first, only where it is stuck.
 */
final class LinearizabilityChecker {
    private static final int MAX_GUESSES = 200_000;
    private static final int LINES_AROUND = 12;

    /** The answered operations before {@code first} are placed, and so are those at the offsets in {@code ahead}. */
    private record Point(int first, BitSet ahead, BitSet guessed, ObjectModel state) {
        int placed() {
            return first + ahead.cardinality();
        }
    }

    private record Task(Point point, boolean guess) {}

    private final List<Operation> answered = new ArrayList<>();
    private final List<Operation> unknown = new ArrayList<>();
    private final Set<Point> visited = new HashSet<>();
    private final PriorityQueue<Task> tasks =
            new PriorityQueue<>(Comparator.<Task>comparingInt(task -> -task.point.placed())
                    .thenComparingInt(task -> task.point.guessed.cardinality())
                    .thenComparing(Task::guess));
    private int guesses;

    /** The operations are in the order of their starts. */
    LinearizabilityChecker(List<Operation> operations) {
        for (Operation operation : operations) {
            if (operation.result() != Result.Plain.UNKNOWN && operation.result() != Result.Plain.NO_EFFECT) {
                answered.add(operation);
            } else if (operation.result() == Result.Plain.UNKNOWN && !(operation.action() instanceof Action.Read)) {
                unknown.add(operation);
            }
        }
    }

    Optional<String> violation() {
        var furthest = new Point(0, new BitSet(), new BitSet(), ObjectModel.MISSING);
        reach(furthest);
        while (!tasks.isEmpty() && guesses < MAX_GUESSES) {
            Task task = tasks.remove();
            if (task.point.first == answered.size()) {
                return Optional.empty();
            }
            furthest = task.point.placed() > furthest.placed() ? task.point : furthest;
            if (task.guess) {
                guess(task.point);
            } else {
                place(task.point);
            }
        }
        return Optional.of(report(furthest));
    }

    private void place(Point point) {
        List<Integer> candidates = candidates(point);
        Version lowest = candidates.stream()
                .map(index -> answered.get(index).version())
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder())
                .orElse(null);
        List<Point> next = new ArrayList<>();
        for (int index : candidates) {
            Operation operation = answered.get(index);
            ObjectModel state =
                    operation.version() == null || operation.version().equals(lowest)
                            ? point.state.after(operation)
                            : null;
            if (point.state.equals(state)) {
                reach(with(point, index, point.state)); // It changes nothing, so placing it now closes no door.
                return;
            }
            if (state != null) {
                next.add(with(point, index, state));
            }
        }
        next.forEach(this::reach);
        if (!unknown.isEmpty()) {
            tasks.add(new Task(point, true));
        }
    }

    private void guess(Point point) {
        long horizon = candidates(point).stream()
                .mapToLong(index -> answered.get(index).end())
                .min()
                .orElseThrow();
        for (int i = 0; i < unknown.size() && unknown.get(i).start() < horizon; i++) {
            ObjectModel state = point.guessed.get(i) ? null : point.state.after(unknown.get(i));
            if (state != null) {
                guesses++;
                var guessed = (BitSet) point.guessed.clone();
                guessed.set(i);
                reach(new Point(point.first, point.ahead, guessed, state));
            }
        }
    }

    /** The unplaced operations that no unplaced one ended before. */
    private List<Integer> candidates(Point point) {
        List<Integer> candidates = new ArrayList<>();
        long horizon = Long.MAX_VALUE;
        for (int i = point.first; i < answered.size() && answered.get(i).start() < horizon; i++) {
            if (!point.ahead.get(i - point.first)) {
                candidates.add(i);
                horizon = Math.min(horizon, answered.get(i).end());
            }
        }
        return candidates;
    }

    private static Point with(Point point, int index, ObjectModel state) {
        var ahead = (BitSet) point.ahead.clone();
        ahead.set(index - point.first);
        int shift = ahead.nextClearBit(0);
        return new Point(point.first + shift, ahead.get(shift, ahead.length()), point.guessed, state);
    }

    private void reach(Point point) {
        if (visited.add(point)) {
            tasks.add(new Task(point, false));
        }
    }

    private String report(Point furthest) {
        var text = new StringBuilder(
                tasks.isEmpty() ? "is not linearizable" : "has no order within " + MAX_GUESSES + " guesses");
        text.append(": from the state (").append(furthest.state).append("), no operation marked ! can come next");
        List<Integer> stuck = candidates(furthest);
        int end = Math.min(answered.size(), stuck.get(stuck.size() - 1) + 3);
        for (int i = Math.max(0, furthest.first - LINES_AROUND); i < end; i++) {
            text.append(stuck.contains(i) ? "\n! " : "\n  ").append(answered.get(i));
        }
        unknown.stream()
                .filter(operation -> operation.start() < answered.get(end - 1).end())
                .forEach(operation -> text.append("\n? ").append(operation));
        return text.toString();
    }
}
