package io.nacre.protocol.map;

/**
 * Where a pool's PG count is heading.
 *
 * @param targetPgs the count that the operator asked for
 * @param epoch the epoch of the last split or merge, or 0
 * @param quiescing whether the PGs must serve nothing, so that they can merge
 */
public record Reshape(int targetPgs, int epoch, boolean quiescing) {
    /** For a pool that was created with this count. */
    public static Reshape none(int pgs) {
        return new Reshape(pgs, 0, false);
    }
}
