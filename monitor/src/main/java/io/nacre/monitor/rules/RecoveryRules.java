package io.nacre.monitor.rules;

import io.nacre.monitor.state.RecoveryRequest;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Lineage;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.monitor.MapSurvey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Which map a recovered monitor goes on from, given the maps that the OSDs have stored (rule 14). */
public final class RecoveryRules {
    /**
     * Far more epochs than the lost monitors are likely to have made without any OSD storing them, so that no version
     * is used twice. Pool ids are skipped for the same reason.
     */
    static final int EPOCHS_SKIPPED = 100_000;

    static final int POOL_IDS_SKIPPED = 1000;

    /** What the replies so far allow. */
    public sealed interface Decision {}

    /** Nothing can be decided yet. Each reason names its remedy. */
    public record Wait(List<String> reasons) implements Decision {}

    /** No OSD that counts has acted on a later map than this. */
    public record Adopt(ClusterMap map) implements Decision {}

    private RecoveryRules() {}

    /**
     * Judges the replies of the OSDs that were not given up.
     *
     * @param own the monitor's last map, of epoch 0 on a blank store
     */
    public static Decision judge(
            String name, ClusterMap own, RecoveryRequest request, Map<Integer, MapSurvey.Reply> replies) {
        // The monitor's own map is taken if it follows the OSDs' newest one. It may know of an OSD that was given up or
        // restored.
        ClusterMap newest = maps(replies)
                .max(Comparator.comparingLong((ClusterMap map) -> map.lineage().generation())
                        .thenComparingInt(ClusterMap::epoch))
                .filter(map -> !own.succeeds(map.position()))
                .orElse(own);
        Set<Integer> silent = new TreeSet<>(request.expected());
        Stream.concat(maps(replies), newest.succeeds(own.position()) ? Stream.of(newest) : Stream.of(own))
                .forEach(map -> map.osds().forEach(osd -> silent.add(osd.id())));
        request.givenUp().forEach(silent::remove);
        silent.removeAll(replies.keySet());

        String again = "stop " + name + " and run `osdctl mon recover " + name + " --yes` again with `--without ID`";
        List<String> reasons = new ArrayList<>();
        if (!silent.isEmpty()) {
            reasons.add(
                    "waiting for " + Names.osds(silent) + "; start each, or for one that is gone for good, " + again);
        }
        List<Integer> forked = matching(
                replies,
                reply -> reply.map() != null && !newest.succeeds(reply.map().position()));
        if (!forked.isEmpty()) {
            reasons.add("the maps have forked: " + Names.osds(forked) + " followed other monitors than "
                    + Names.osds(matching(replies, reply -> !forked.contains(reply.osd())))
                    + "; save what you need from one side with `osdctl store export`, then " + again
                    + " for each OSD of that side");
        }
        List<Integer> replaced = matching(replies, reply -> !forked.contains(reply.osd()) && isReplaced(newest, reply));
        if (!replaced.isEmpty()) {
            reasons.add("waiting for the right store of " + Names.osds(replaced)
                    + ", since the one that runs is blank or older and may lack the newest map; mount it, or if it is gone for good, "
                    + again);
        }
        if (reasons.isEmpty()
                && (newest.epoch() == 0
                        || !matching(replies, reply -> reply.newestInterval() > newest.epoch())
                                .isEmpty())) {
            reasons.add(
                    "no OSD holds a map that covers the data, as release 0.1 stored none; run `osdctl mon recover` on a monitor with a newer directory, or read the objects with `osdctl store export`");
        }
        return reasons.isEmpty() ? new Adopt(newest) : new Wait(reasons);
    }

    /** The first map of a new generation, with one monitor. Every PG starts a new interval in it. */
    public static ClusterMap rebuild(
            ClusterMap adopted,
            ClusterMap own,
            MonitorInfo self,
            RecoveryRequest request,
            long generation,
            long leadership) {
        int epoch = Math.max(adopted.epoch(), own.epoch()) + EPOCHS_SKIPPED;
        // The skipped epochs count as this leadership's. So no map that the old monitors made in that range can pass
        // for an ancestor (rule 11).
        Lineage lineage =
                adopted.lineage().plus(generation, List.of(new Lineage.Leadership(leadership, adopted.epoch() + 1)));
        ClusterMap map = new ClusterMap(
                adopted.clusterId(),
                epoch,
                lineage,
                Math.max(adopted.lastPoolId(), own.lastPoolId()) + POOL_IDS_SKIPPED,
                List.of(self),
                adopted.osds(),
                adopted.pools(),
                adopted.topology(),
                adopted.config());
        for (OsdInfo osd : adopted.osds()) {
            if (osd.up() && request.givenUp().contains(osd.id())) {
                map = OsdRules.down(map, osd.id(), osd.nonce(), "it was given up when the monitors were recovered");
            }
        }
        return MapEdits.withEachPg(
                map,
                (pool, index, pg) -> new PgState(
                        epoch, pg.up(), pg.acting(), epoch, pg.lossAccepted(), pg.former(), pg.divergence()));
    }

    private static boolean isReplaced(ClusterMap map, MapSurvey.Reply reply) {
        OsdInfo known = map.osd(reply.osd());
        return known != null
                && (known.store() != reply.store() || !known.progress().isReachedBy(reply.boots()));
    }

    private static Stream<ClusterMap> maps(Map<Integer, MapSurvey.Reply> replies) {
        return replies.values().stream().map(MapSurvey.Reply::map).filter(Objects::nonNull);
    }

    private static List<Integer> matching(Map<Integer, MapSurvey.Reply> replies, Predicate<MapSurvey.Reply> test) {
        return replies.values().stream().filter(test).map(MapSurvey.Reply::osd).toList();
    }
}
