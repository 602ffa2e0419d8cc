package io.nacre.protocol.map;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who holds a placement group.
 *
 * @param interval the epoch of the last change to {@code up} or {@code acting}, to the boot or the up mark of an OSD
 *     in either, or of a refused nomination
 * @param up where placement wants the PG; OSDs that are down but not out stay in it
 * @param acting the OSDs that durably hold every acknowledged write, primary first; empty if all their stores are gone
 * @param primarySince the epoch since which this boot of the primary has led without a break
 * @param lossAccepted the epoch at which an operator last declared a stale or empty copy to be the PG, or 0
 * @param former stores that still hold every acknowledged write, since the PG has been unable to serve since they left
 * @param divergence set if {@code acting} was emptied so that no copy is overwritten
 */
public record PgState(
        int interval,
        List<Integer> up,
        List<Integer> acting,
        int primarySince,
        int lossAccepted,
        List<FormerMember> former,
        @Nullable Divergence divergence) {
    public static final int NO_OSD = -1;

    public PgState {
        up = List.copyOf(up);
        acting = List.copyOf(acting);
        former = List.copyOf(former);
    }

    /** A PG that has no former members and no divergence. */
    public PgState(int interval, List<Integer> up, List<Integer> acting, int primarySince, int lossAccepted) {
        this(interval, up, acting, primarySince, lossAccepted, List.of(), null);
    }

    public int primary() {
        return acting.isEmpty() ? NO_OSD : acting.get(0);
    }

    /** Whether the OSD holds the PG, or is to. */
    public boolean lists(int osd) {
        return up.contains(osd) || acting.contains(osd);
    }
}
