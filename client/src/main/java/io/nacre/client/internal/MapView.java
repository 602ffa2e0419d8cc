package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.MonitorClient;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.ClusterStatus;

/** A map to show to a user. It is fresh if the status has a quorum, and otherwise the last that a monitor knows of. */
public record MapView(ClusterMap map, ClusterStatus status) {
    public Pool pool(String name) {
        Pool pool = map.pool(name);
        if (pool == null) {
            throw missingPool(status, name);
        }
        return pool;
    }

    public Admin.Location locate(ObjectKey key) {
        Pool pool = pool(key.pool());
        PgId pg = pool.pgOf(key.hash());
        return new Admin.Location(pg, pool.pgs().get(pg.index()));
    }

    /** Only a quorum can tell that a pool does not exist. */
    public static NacreException missingPool(ClusterStatus status, String name) {
        return status.quorum()
                ? MonitorClient.noSuchPool(name)
                : new NacreException.Unavailable("pool " + Names.quote(name) + " is not in the last known map, but the "
                        + "monitors have no quorum and a later map may have it; start a majority of them");
    }
}
