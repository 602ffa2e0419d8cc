package io.nacre.placement;

import io.nacre.placement.internal.CrushNames;

/** One instruction of a {@link Rule}. */
public sealed interface Step {
    /**
     * Starts from a bucket.
     *
     * @param bucket the bucket's name
     * @param deviceClass only devices of this class count; empty for all
     */
    record Take(String bucket, String deviceClass) implements Step {
        public Take {
            CrushNames.checkClass(deviceClass);
        }
    }

    /**
     * Picks distinct items of a type under each item picked so far.
     *
     * @param mode kept for the text format
     * @param count how many; zero is the number of replicas, and a negative count is that many fewer
     * @param type the type to pick
     * @param leaf whether to go on to one device under each, as {@code chooseleaf} does
     */
    record Choose(Mode mode, int count, String type, boolean leaf) implements Step {
        public Choose {
            if (count < -Placer.MAX_REPLICAS || count > Placer.MAX_REPLICAS) {
                throw new IllegalArgumentException("count " + count + " is out of range; use -" + Placer.MAX_REPLICAS
                        + " to " + Placer.MAX_REPLICAS);
            }
        }
    }

    /** Appends the devices picked since the last take to the result. */
    record Emit() implements Step {}

    /** Ceph's two ways to fill positions. Replicas are interchangeable, so both place alike, and leave no gaps. */
    enum Mode {
        FIRSTN,
        INDEP
    }
}
