package io.nacre.protocol.map;

import java.util.List;
import java.util.stream.Stream;

/**
 * The leaderships that made a map and its ancestors. Each leadership makes a single line of maps. So this list tells an
 * ancestor from a map of another branch, even when no log holds either of them any more (rule 11).
 *
 * @param generation rises each time that the monitors are rebuilt by {@code mon recover}
 * @param leaderships oldest first, and at most the latest {@value #MAX_LEADERSHIPS}
 */
public record Lineage(long generation, List<Leadership> leaderships) {
    public static final int MAX_LEADERSHIPS = 4096;
    public static final Lineage EMPTY = new Lineage(0, List.of());

    /** One term of one leader, which made every epoch from {@code firstEpoch} until the next term's first. */
    public record Leadership(long id, int firstEpoch) {}

    public Lineage {
        leaderships = List.copyOf(leaderships);
    }

    /** The latest leadership, with an id and an epoch of 0 if there is none. */
    public Leadership latest() {
        return leaderships.isEmpty() ? new Leadership(0, 0) : leaderships.get(leaderships.size() - 1);
    }

    public Lineage plus(long newGeneration, List<Leadership> later) {
        if (later.isEmpty() && newGeneration == generation) {
            return this;
        }
        return new Lineage(
                newGeneration,
                Stream.concat(leaderships.stream(), later.stream())
                        .skip(Math.max(0, leaderships.size() + later.size() - MAX_LEADERSHIPS))
                        .toList());
    }

    /** Whether the epoch is older than every leadership that is still listed, so that nothing can be proved of it. */
    public boolean hasForgotten(int epoch) {
        return leaderships.size() == MAX_LEADERSHIPS && epoch < leaderships.get(0).firstEpoch;
    }

    /** The id of the leadership that made an epoch, or 0 for an epoch before all of them. */
    long leadershipOf(int epoch) {
        for (int i = leaderships.size() - 1; i >= 0; i--) {
            if (leaderships.get(i).firstEpoch <= epoch) {
                return leaderships.get(i).id;
            }
        }
        return 0;
    }
}
