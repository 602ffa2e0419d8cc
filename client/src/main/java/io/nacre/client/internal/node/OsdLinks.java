package io.nacre.client.internal.node;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.wire.Connection;
import io.nacre.wire.Network;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The connections to OSDs, one for each, opened on demand. */
final class OsdLinks {
    /** Sends that were given up stay in a connection's queue, which must stay far from its bound. */
    private static final int MAX_QUEUED_BYTES = 48 << 20;

    static final class Link {
        final OsdInfo osd;
        final Connection connection;
        final WriteTurns turns;

        private Link(OsdInfo osd, Connection connection, Consumer<PgCall> transmit) {
            this.osd = osd;
            this.connection = connection;
            turns = new WriteTurns(connection, transmit);
        }

        boolean hasRoom() {
            return connection.queuedBytes() < MAX_QUEUED_BYTES;
        }
    }

    private final Network network;
    private final Consumer<PgCall> transmit;
    private final Map<Integer, Link> byOsd = new TreeMap<>();

    /** {@code transmit} sends a write when its time has come. */
    OsdLinks(Network network, Consumer<PgCall> transmit) {
        this.transmit = transmit;
        this.network = network;
    }

    Link to(OsdInfo osd) {
        Link link = byOsd.get(osd.id());
        if (link == null) {
            link = new Link(osd, network.connect(osd.address()), transmit);
            byOsd.put(osd.id(), link);
        }
        return link;
    }

    @Nullable
    Link find(Connection connection) {
        for (Link link : byOsd.values()) {
            if (link.connection.equals(connection)) {
                return link;
            }
        }
        return null;
    }

    @Nullable
    Link remove(Connection connection) {
        Link link = find(connection);
        return link == null ? null : byOsd.remove(link.osd.id());
    }

    void closeAll() {
        byOsd.values().forEach(link -> link.connection.close());
        byOsd.clear();
    }

    /** Closes and returns the links to processes that the map shows to be replaced or removed. */
    List<Link> closeOutdated(ClusterMap map) {
        List<Link> outdated = new ArrayList<>();
        for (Link link : byOsd.values()) {
            OsdInfo current = map.osd(link.osd.id());
            if (current == null || current.nonce() != link.osd.nonce()) {
                link.connection.close();
                outdated.add(link);
            }
        }
        byOsd.values().removeAll(outdated);
        return outdated;
    }
}
