package io.nacre.placement.internal;

/** Decides, for one PG, among the leaves that a {@link RulePlan} offers. Used once, by one thread. */
public interface LeafSelector {
    int NONE = -1;

    /** Returns the winner for a replica among the leaves in [from, to) that are not barred, or {@link #NONE}. */
    int pick(int from, int to, int replica);

    /** Takes the leaves in [from, to) out of every later pick. */
    void bar(int from, int to);

    /** Makes the selector of each PG. */
    interface Source {
        LeafSelector draw(long seed);
    }
}
