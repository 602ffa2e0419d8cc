package io.nacre.protocol.monitor;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.StoreProgress;
import io.nacre.wire.Message;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a monitor that is being recovered learns the newest map from the OSDs. */
public sealed interface MapSurvey extends Message {
    /**
     * Asks an OSD for its stored map.
     *
     * @param generation unless 0, the OSD first promises to take no map of a lower generation again
     */
    record Ask(long generation) implements MapSurvey {}

    /**
     * An OSD's durable state.
     *
     * @param generation the highest that it has promised
     * @param newestInterval the latest interval in which any of its copies was written
     * @param map null if its store is blank, or has only run release 0.1
     */
    record Reply(
            int osd,
            long store,
            List<StoreProgress> boots,
            long generation,
            int newestInterval,
            @Nullable ClusterMap map)
            implements MapSurvey {}
}
