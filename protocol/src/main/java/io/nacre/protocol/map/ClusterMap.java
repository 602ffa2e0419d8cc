package io.nacre.protocol.map;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One version of what the monitors agree on.
 *
 * @param lastPoolId the highest id that a pool has ever had
 * @param topology the placement hierarchy and its rules, in the byte form of {@code Topology}
 * @param config the settings that differ from their defaults
 */
@SuppressWarnings("ArrayRecordComponent")
public record ClusterMap(
        long clusterId,
        int epoch,
        Lineage lineage,
        int lastPoolId,
        List<MonitorInfo> monitors,
        List<OsdInfo> osds,
        List<Pool> pools,
        byte[] topology,
        List<Setting.Value> config) {
    public ClusterMap {
        monitors = List.copyOf(monitors);
        osds = List.copyOf(osds);
        pools = List.copyOf(pools);
        config = List.copyOf(config);
        lastPoolId = pools.stream().mapToInt(Pool::id).reduce(lastPoolId, Math::max);
    }

    /** A map with nothing in it, not even a topology. */
    public static ClusterMap empty(long clusterId, int epoch) {
        return new ClusterMap(
                clusterId, epoch, Lineage.EMPTY, 0, List.of(), List.of(), List.of(), new byte[0], List.of());
    }

    public MapPosition position() {
        return new MapPosition(lineage.generation(), epoch, lineage.latest().id());
    }

    /** Whether the other map is this one, or provably one of its ancestors (rule 11). */
    public boolean succeeds(MapPosition other) {
        return other.equals(MapPosition.NONE)
                || (other.epoch() <= epoch
                        && !lineage.hasForgotten(other.epoch())
                        && lineage.leadershipOf(other.epoch()) == other.leadership());
    }

    public @Nullable OsdInfo osd(int id) {
        for (OsdInfo osd : osds) {
            if (osd.id() == id) {
                return osd;
            }
        }
        return null;
    }

    public boolean isUp(int id) {
        OsdInfo osd = osd(id);
        return osd != null && osd.up();
    }

    /** Whether this very process of the OSD is up. */
    public boolean isUp(int id, long nonce) {
        OsdInfo osd = osd(id);
        return osd != null && osd.up() && osd.nonce() == nonce;
    }

    public @Nullable Pool pool(int id) {
        for (Pool pool : pools) {
            if (pool.id() == id) {
                return pool;
            }
        }
        return null;
    }

    public @Nullable Pool pool(String name) {
        for (Pool pool : pools) {
            if (pool.name().equals(name)) {
                return pool;
            }
        }
        return null;
    }

    public @Nullable PgState pg(PgId id) {
        Pool pool = pool(id.pool());
        return pool == null || pool.settings().pgBits() != id.bits()
                ? null
                : pool.pgs().get(id.index());
    }

    public boolean isOn(Setting setting) {
        return get(setting) != 0;
    }

    /** The acting members that are up. */
    public int liveCopies(PgState pg) {
        int copies = 0;
        for (int osd : pg.acting()) {
            copies += isUp(osd) ? 1 : 0;
        }
        return copies;
    }

    public long get(Setting setting) {
        for (Setting.Value value : config) {
            if (value.setting() == setting) {
                return value.value();
            }
        }
        return setting.defaultValue();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClusterMap map
                && clusterId == map.clusterId
                && epoch == map.epoch
                && lineage.equals(map.lineage)
                && lastPoolId == map.lastPoolId
                && monitors.equals(map.monitors)
                && osds.equals(map.osds)
                && pools.equals(map.pools)
                && Arrays.equals(topology, map.topology)
                && config.equals(map.config);
    }

    @Override
    public int hashCode() {
        return Objects.hash(clusterId, epoch);
    }
}
