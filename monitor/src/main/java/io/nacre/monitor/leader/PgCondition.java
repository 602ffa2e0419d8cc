package io.nacre.monitor.leader;

import io.nacre.monitor.rules.PgRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Divergence;
import io.nacre.protocol.map.FormerMember;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.PgReport;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One PG in an operator's words.
 *
 * @param state words joined by "+"
 * @param problem what is wrong and what to do, with the PGs left out so that like ones can be grouped; null if clean
 * @param stuck whether the PG cannot serve until an OSD returns or an operator acts
 */
record PgCondition(String state, @Nullable String problem, boolean stuck) {
    private static final String ACCEPT_LOSS =
            "`osdctl pg accept-loss` goes on from a stale or empty copy and gives up the writes that it lacks";

    static PgCondition of(ClusterMap map, PoolSettings settings, PgState pg, @Nullable PgReport report) {
        if (PgRules.isClean(map, pg, report)) {
            return new PgCondition("active+clean", null, false);
        }
        if (pg.acting().isEmpty()) {
            return new PgCondition("lost", whyLost(pg), true);
        }
        List<Integer> awaited =
                pg.acting().stream().filter(osd -> !map.isUp(osd)).toList();
        if (awaited.size() == pg.acting().size()) {
            return new PgCondition(
                    "down",
                    "down, waiting for " + Names.osds(awaited) + "; start one, or if all are gone for good, "
                            + ACCEPT_LOSS,
                    true);
        }
        List<Integer> missing = pg.up().stream().filter(osd -> !map.isUp(osd)).toList();
        List<Integer> stale = pg.up().stream()
                .filter(osd -> map.isUp(osd) && !pg.acting().contains(osd))
                .toList();
        String recoveryBlocker =
                stale.isEmpty() ? null : recoveryBlocker(map, Fullness.stoppingRecovery(map, settings, pg), stale);
        String recovering = stale.isEmpty() ? "" : "+recovering";
        if (!awaited.isEmpty() || pg.acting().size() < settings.minSize()) {
            List<Integer> wanted = awaited.isEmpty() ? missing : awaited;
            String remedy = !stale.isEmpty()
                    ? Objects.requireNonNullElse(recoveryBlocker, "wait for the recovery of " + Names.osds(stale))
                    : wanted.isEmpty()
                            ? "add an OSD or lower min-size"
                            : "start " + Names.osds(wanted) + ", or lower min-size";
            return new PgCondition(
                    "undersized" + recovering,
                    "not serving, with fewer live copies than min-size " + settings.minSize() + "; " + remedy,
                    stale.isEmpty() || recoveryBlocker != null);
        }
        if (report != null && report.phase() == PgReport.Phase.QUIET) {
            return new PgCondition("quiet", "paused for a merge; that ends by itself within 10 s", false);
        }
        if (!PgRules.isActive(pg, report)) {
            String waiting = report == null || report.waitingFor().isEmpty()
                    ? ""
                    : ", waiting for " + Names.osds(report.waitingFor());
            return new PgCondition(
                    "peering", "peering" + waiting + "; if this lasts, check the links between the OSDs", false);
        }
        if (stale.isEmpty()
                && missing.isEmpty()
                && pg.acting().size() == pg.up().size()) {
            return new PgCondition(
                    "active+counting", "counting objects after a split; `osdctl wait clean` waits for it", false);
        }
        String state = (pg.acting().size() < pg.up().size() ? "active+degraded" : "active+remapped") + recovering;
        if (!stale.isEmpty()) {
            String problem = "recovering to " + Names.osds(stale) + "; `osdctl wait clean` waits for it";
            return new PgCondition(state, Objects.requireNonNullElse(recoveryBlocker, problem), false);
        }
        return new PgCondition(
                state,
                missing.isEmpty()
                        ? "held outside the up set, as a copy has no place to go; add an OSD, mark one in, or lower the size"
                        : "short of a copy; start " + Names.osds(missing),
                false);
    }

    /** What keeps the stale copies from being recovered, if anything. */
    private static @Nullable String recoveryBlocker(ClusterMap map, Fullness limit, List<Integer> stale) {
        List<Integer> crowded = stale.stream()
                .filter(osd -> Objects.requireNonNull(map.osd(osd)).fullness().atLeast(limit))
                .toList();
        if (!crowded.isEmpty()) {
            return "waiting for space on " + Names.osds(crowded) + "; free some, and recovery goes on by itself";
        }
        return map.isOn(Setting.RECOVERY_PAUSED)
                ? "to be recovered to " + Names.osds(stale) + ", but recovery is paused; run `osdctl recovery resume`"
                : null;
    }

    private static String whyLost(PgState pg) {
        if (!pg.former().isEmpty()) {
            return "lost, as every whole copy is on a store that was replaced by a blank or older one; start "
                    + Names.osds(pg.former().stream()
                            .map(FormerMember::osd)
                            .distinct()
                            .toList())
                    + " on the right store, and the PG comes back by itself; if that is gone for good, " + ACCEPT_LOSS;
        }
        Divergence diverged = pg.divergence();
        if (diverged != null) {
            return "lost, as osd." + diverged.witness() + " knows of acknowledged writes that are not on "
                    + Names.osds(diverged.members())
                    + ", where a store went back in time; no copy is overwritten; save both sides with `osdctl store export`, then keep one with `osdctl pg accept-loss`";
        }
        return "lost, as no store holds all the writes; " + ACCEPT_LOSS;
    }
}
