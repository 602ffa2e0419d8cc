package io.nacre.monitor;

import io.nacre.monitor.rules.RecoveryRules;
import io.nacre.monitor.state.RecoveryRequest;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.monitor.MapSurvey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/**
 * Rebuilds the map from the OSDs, for {@code mon recover} (rule 14). It first collects their maps. Once it has enough
 * of them, it has each OSD promise to ignore all earlier monitors, so that no OSD takes a newer map in the meantime.
 */
final class MapRecovery {
    /** Two monitors that are recovered at once get different generations, so that only one of them keeps the OSDs. */
    private static final int RANDOM_BITS = 32;

    private static final int MAX_OSDS = 65_536;

    private final MonitorInfo self;
    private final ClusterMap own;
    private final RecoveryRequest request;
    private final RandomGenerator random;
    private final Map<Integer, MapSurvey.Reply> replies = new TreeMap<>();
    private RecoveryRules.Decision decision;

    /** The generation that the OSDs are asked to promise, or 0 while their maps are still being collected. */
    private long generation;

    /** The highest generation that any OSD has promised, given up or not. */
    private long highest;

    MapRecovery(MonitorInfo self, ClusterMap own, RecoveryRequest request, RandomGenerator random) {
        this.self = self;
        this.own = own;
        this.request = request;
        this.random = random;
        this.highest = own.lineage().generation();
        judge();
    }

    MapSurvey.Ask question() {
        return new MapSurvey.Ask(generation);
    }

    void onReply(MapSurvey.Reply reply) {
        highest = Math.max(highest, reply.generation());
        if (!request.givenUp().contains(reply.osd()) && replies.size() < MAX_OSDS) {
            replies.put(reply.osd(), reply);
        }
        judge();
    }

    /** The rebuilt map, once every OSD has promised. */
    Optional<ClusterMap> result() {
        return decision instanceof RecoveryRules.Adopt adopt && unpromised().isEmpty()
                ? Optional.of(RecoveryRules.rebuild(adopt.map(), own, self, request, generation, random.nextLong()))
                : Optional.empty();
    }

    List<String> problems() {
        List<String> reasons = decision instanceof RecoveryRules.Wait wait
                ? wait.reasons()
                : List.of("waiting for " + Names.osds(unpromised()) + " to answer once more; start each");
        return reasons.stream()
                .map(reason -> self.name() + " is rebuilding the map from the OSDs: " + reason)
                .toList();
    }

    private void judge() {
        decision = RecoveryRules.judge(self.name(), own, request, replies);

        if (decision instanceof RecoveryRules.Adopt && (generation == 0 || highest > generation)) {
            generation = ((highest >>> RANDOM_BITS) + 1) << RANDOM_BITS | Integer.toUnsignedLong(random.nextInt());
        }
    }

    private List<Integer> unpromised() {
        return replies.values().stream()
                .filter(reply -> reply.generation() != generation)
                .map(MapSurvey.Reply::osd)
                .toList();
    }
}
