package io.nacre.monitor.leader;

import io.nacre.monitor.rules.MapEdits;
import io.nacre.monitor.rules.PgRules;
import io.nacre.monitor.rules.UpSets;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.ClusterStatus.Health;
import io.nacre.protocol.monitor.ClusterStatus.MonitorState;
import io.nacre.protocol.monitor.PgReport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Builds one {@link ClusterStatus}. */
public final class StatusReport {
    private static final int MAX_PROBLEMS = 100;
    private static final String START_IT = "start it, or if it runs, check its log and its links";

    private final ClusterMap map;
    private final List<MonitorInfo> heard;
    private final Map<String, String> excluded;
    private final List<String> problems = new ArrayList<>();
    private final List<ClusterStatus.Pg> pgs = new ArrayList<>();
    private boolean stuck;

    /** {@code heard} are the running monitors, the one that answers first, and {@code excluded} says why some take no part. */
    public StatusReport(ClusterMap map, List<MonitorInfo> heard, Map<String, String> excluded) {
        this.excluded = excluded;
        this.map = map;
        this.heard = heard;
    }

    /** The status of a monitor that has no map to show, since it is rebuilding one. */
    public static ClusterStatus ofRecovery(long clusterId, MonitorInfo self, List<String> reasons) {
        return new StatusReport(
                        MapEdits.withMonitors(ClusterMap.empty(clusterId, 0), List.of(self)), List.of(self), Map.of())
                .unusable(reasons);
    }

    public ClusterStatus withoutQuorum() {
        String self = heard.get(0).name();
        long members = map.monitors().stream().filter(this::isHeard).count();
        return unusable(List.of(
                map.monitors().isEmpty()
                        ? "no quorum: " + self
                                + " has a blank store and reaches no member; start the other monitors, or if all are lost, stop it and run `osdctl mon recover "
                                + self + " --yes`"
                        : "no quorum: " + self + " hears "
                                + members + " of "
                                + map.monitors().size()
                                + " monitors, so the map cannot change and this view may be old; active PGs keep serving; "
                                + (2 * members > map.monitors().size()
                                        ? "wait for their election"
                                        : "start or reconnect a majority, or if that is lost for good, stop the rest and run `osdctl mon recover "
                                                + self + " --yes`")));
    }

    /** The status of a monitor that cannot vouch for its map, for these reasons. */
    public ClusterStatus unusable(List<String> reasons) {
        problems.addAll(reasons);
        for (Pool pool : map.pools()) {
            for (int i = 0; i < pool.pgs().size(); i++) {
                PgState pg = pool.pgs().get(i);
                pgs.add(new ClusterStatus.Pg(pool.pg(i), "unknown", false, false, pg.up(), pg.acting(), null));
            }
        }
        List<ClusterStatus.Monitor> monitors = monitors(false);
        List<ClusterStatus.Osd> osds = osds(new DiskReports(), osd -> START_IT);
        return new ClusterStatus(
                Health.ERROR,
                map.epoch(),
                null,
                false,
                problems(),
                monitors,
                osds,
                new ClusterStatus.Recovery(0, 0, -1),
                pools(),
                pgs);
    }

    ClusterStatus ofLeader(
            PgReports reports,
            DiskReports disks,
            DownOutTimer downOut,
            Impairments impairments,
            List<String> complaints) {
        List<ClusterStatus.Monitor> monitors = monitors(true);
        List<ClusterStatus.Osd> osds = osds(
                disks,
                osd -> (impairments.cause(osd.id(), osd.nonce()).isPresent()
                                ? "it returns by itself once it can work again"
                                : START_IT)
                        + "; " + downOut.outlook(map, osd));
        map.osds().stream().filter(OsdInfo::up).forEach(osd -> addOsdProblems(osd, impairments));
        problems.addAll(complaints);
        if (map.isOn(Setting.NOOUT)) {
            problems.add(
                    "noout is on, so the copies of an OSD that stays down are never replaced; when the work is done, run `osdctl config set noout off`");
        }
        if (map.isOn(Setting.RECOVERY_PAUSED)) {
            problems.add("recovery is paused; `osdctl recovery resume` lets it go on");
        }
        map.pools().forEach(pool -> addPool(pool, reports, disks));
        ClusterStatus.Recovery recovery = recovery(reports.pace());
        Health health = stuck ? Health.ERROR : problems.isEmpty() ? Health.OK : Health.WARN;
        boolean clean = pgs.stream().allMatch(ClusterStatus.Pg::clean)
                && map.pools().stream().noneMatch(Pool::reshaping);
        return new ClusterStatus(
                health, map.epoch(), heard.get(0).name(), clean, problems(), monitors, osds, recovery, pools(), pgs);
    }

    private List<ClusterStatus.PoolName> pools() {
        return map.pools().stream()
                .map(pool -> new ClusterStatus.PoolName(pool.id(), pool.name()))
                .toList();
    }

    private List<ClusterStatus.Monitor> monitors(boolean leading) {
        excluded.forEach((name, reason) -> problems.add(name + " " + reason));
        List<ClusterStatus.Monitor> monitors = new ArrayList<>();
        for (MonitorInfo member : map.monitors()) {
            MonitorState state = leading && member.store() == heard.get(0).store()
                    ? MonitorState.LEADER
                    : isHeard(member) ? MonitorState.VOTING : MonitorState.UNREACHABLE;
            monitors.add(new ClusterStatus.Monitor(member.name(), member.address(), state));
            if (state == MonitorState.UNREACHABLE
                    && !excluded.containsKey(member.name())
                    && heard.stream().noneMatch(other -> other.name().equals(member.name()))) {
                problems.add(member.name() + " does not answer at " + member.address() + "; start it"
                        + (leading ? ", or drop it with `osdctl mon rm " + member.name() + "`" : ""));
            }
        }
        for (MonitorInfo other : heard) {
            if (!map.monitors().contains(other)) {
                monitors.add(new ClusterStatus.Monitor(other.name(), other.address(), MonitorState.WAITING));
                problems.add(
                        other.name() + " at " + other.address() + " is not a member, and is waiting to be admitted; "
                                + (leading ? "" : "once there is a quorum, ") + "run `osdctl mon add " + other.name()
                                + "`, or stop it");
            }
        }
        return monitors;
    }

    private List<ClusterStatus.Osd> osds(DiskReports disks, Function<OsdInfo, String> outlook) {
        Map<Integer, Integer> counts = new HashMap<>();
        map.pools()
                .forEach(pool ->
                        pool.pgs().forEach(pg -> pg.acting().forEach(osd -> counts.merge(osd, 1, Integer::sum))));
        List<ClusterStatus.Osd> osds = new ArrayList<>();
        for (OsdInfo osd : map.osds()) {
            osds.add(new ClusterStatus.Osd(
                    osd.id(), osd.up(), osd.in(), counts.getOrDefault(osd.id(), 0), osd.note(), disks.usage(osd)));
            disks.problem(osd).ifPresent(problems::add);
            if (!osd.up()) {
                problems.add("osd." + osd.id() + " is down: " + osd.note() + "; " + outlook.apply(osd));
            }
        }
        return osds;
    }

    private void addOsdProblems(OsdInfo osd, Impairments impairments) {
        impairments.cause(osd.id(), osd.nonce()).ifPresent(cause -> {
            stuck = true;
            problems.add(
                    "osd." + osd.id() + " cannot do its work: " + cause
                            + "; it stays up, since its PGs would have fewer copies than min-size without it; mend it, or start their other OSDs");
        });
        if (osd.wentBack()
                && map.pools().stream()
                        .flatMap(pool -> pool.pgs().stream())
                        .anyMatch(
                                pg -> pg.up().contains(osd.id()) && !pg.acting().contains(osd.id()))) {
            problems.add(
                    "osd." + osd.id()
                            + " started from an older copy of its store, so it counts as stale; `osdctl wait clean` waits until it is healed");
        }
    }

    private void addPool(Pool pool, PgReports reports, DiskReports disks) {
        if (pool.pgs().stream().allMatch(pg -> pg.acting().stream().anyMatch(disks::isFull))) {
            stuck = true;
            problems.add(
                    "pool " + pool.name()
                            + " refuses every write that adds data, as each of its PGs is on a full OSD; remove objects, add an OSD, or give the full ones more space");
        }
        shortfall(map, pool).ifPresent(problems::add);
        if (pool.reshaping()) {
            problems.add(Reshaper.describe(map, pool, reports));
        }
        Map<String, List<PgId>> alike = new LinkedHashMap<>();
        for (int i = 0; i < pool.pgs().size(); i++) {
            PgState pg = pool.pgs().get(i);
            PgReport report = reports.get(pool.pg(i), pg);
            PgCondition condition = PgCondition.of(map, pool.settings(), pg, report);
            pgs.add(new ClusterStatus.Pg(
                    pool.pg(i),
                    condition.state(),
                    PgRules.isActive(pg, report),
                    condition.problem() == null,
                    pg.up(),
                    pg.acting(),
                    report));
            stuck |= condition.stuck();
            if (report != null && report.faults() > 0) {
                // Faults beyond a scrub's are those that a read or a write met, and that no copy could mend.
                stuck |= report.faults() > report.scrub().faults();
                alike.computeIfAbsent(
                                "damage is not repaired; run `osdctl scrub " + pool.name()
                                        + " --deep --repair`, which names the objects",
                                problem -> new ArrayList<>())
                        .add(pool.pg(i));
            }
            if (report != null && !report.stall().isEmpty()) {
                alike.computeIfAbsent(
                                "taking no writes, as earlier ones wait for " + report.stall()
                                        + "; if this lasts, check the disks and links there",
                                problem -> new ArrayList<>())
                        .add(pool.pg(i));
            }
            if (condition.problem() != null) {
                alike.computeIfAbsent(condition.problem(), problem -> new ArrayList<>())
                        .add(pool.pg(i));
            }
        }
        alike.forEach((problem, ids) -> problems.add("pool " + pool.name() + ", " + PgId.name(ids) + ": " + problem));
    }

    /** Why some of a pool's copies have no place, if that is so. */
    static Optional<String> shortfall(ClusterMap map, Pool pool) {
        return UpSets.shortest(pool) >= pool.settings().size()
                ? Optional.empty()
                : UpSets.shortfall(map, pool.settings(), Set.of())
                        .map(why -> "pool " + pool.name() + " has no place for all of its copies: " + why);
    }

    private ClusterStatus.Recovery recovery(RecoveryPace pace) {
        long objects = 0;
        long bytes = 0;
        for (ClusterStatus.Pg pg : pgs) {
            PgReport report = pg.report();
            if (report != null) {
                objects += report.objectsLeft();
                bytes += report.bytesLeft();
            }
        }
        if (objects == 0 || map.isOn(Setting.RECOVERY_PAUSED)) {
            return new ClusterStatus.Recovery(objects, bytes, objects == 0 ? 0 : -1);
        }
        if (pace.isStalled()) {
            problems.add(
                    "recovery has finished no object for 20 s; check recovery-rate with `osdctl config ls`, and the OSDs' logs");
        }
        return new ClusterStatus.Recovery(objects, bytes, pace.etaSeconds(objects, bytes));
    }

    private List<String> problems() {
        return problems.size() <= MAX_PROBLEMS
                ? problems
                : Stream.concat(
                                problems.stream().limit(MAX_PROBLEMS),
                                Stream.of((problems.size() - MAX_PROBLEMS) + " more problems; mend these first"))
                        .toList();
    }

    private boolean isHeard(MonitorInfo member) {
        return heard.stream().anyMatch(other -> other.store() == member.store());
    }
}
