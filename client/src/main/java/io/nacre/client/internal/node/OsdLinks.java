package io.nacre.client.internal.node;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.wire.Connection;
import io.nacre.wire.Network;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The connections to OSDs, one for each, opened on demand. */
final class OsdLinks {
    /** Keeps the queues at both ends far from {@link Connection#MAX_QUEUED_BYTES}, however many PGs an OSD leads. */
    private static final int MAX_BYTES_IN_FLIGHT = 32 << 20;

    static final class Link {
        final OsdInfo osd;
        final Connection connection;
        long bytesInFlight;

        private Link(OsdInfo osd, Connection connection) {
            this.osd = osd;
            this.connection = connection;
        }

        boolean hasRoom(int bytes) {
            return Math.max(bytesInFlight, connection.queuedBytes()) + bytes <= MAX_BYTES_IN_FLIGHT;
        }
    }

    private final Network network;
    private final Map<Integer, Link> byOsd = new TreeMap<>();

    OsdLinks(Network network) {
        this.network = network;
    }

    Link to(OsdInfo osd) {
        Link link = byOsd.get(osd.id());
        if (link == null) {
            link = new Link(osd, network.connect(osd.address()));
            byOsd.put(osd.id(), link);
        }
        return link;
    }

    @Nullable
    Link remove(Connection connection) {
        for (Link link : byOsd.values()) {
            if (link.connection.equals(connection)) {
                return byOsd.remove(link.osd.id());
            }
        }
        return null;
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
