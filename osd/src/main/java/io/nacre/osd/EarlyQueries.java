package io.nacre.osd;

import io.nacre.osd.peer.ToFollower;
import io.nacre.protocol.map.PgId;
import io.nacre.wire.Connection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** For each PG, the latest query from a primary whose map is ahead of this OSD's. It waits here for that map. */
final class EarlyQueries {
    private record Early(Connection connection, ToFollower message) {}

    private final Map<PgId, Early> waiting = new TreeMap<>();

    void add(Connection connection, ToFollower message) {
        Early known = waiting.get(message.pg());
        if (known == null
                || message.interval() > known.message.interval()
                || (message.interval() == known.message.interval()
                        && message.sessionId() > known.message.sessionId())) {
            waiting.put(message.pg(), new Early(connection, message));
        }
    }

    /** Hands each one over. The receiver may add it again. */
    void drain(BiConsumer<Connection, ToFollower> receiver) {
        List<Early> all = List.copyOf(waiting.values());
        waiting.clear();
        all.forEach(early -> receiver.accept(early.connection, early.message));
    }
}
