package io.nacre.monitor.state;

import io.nacre.placement.Topology;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Lineage;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.List;
import java.util.stream.Stream;

/**
 * All that the monitors agree on.
 *
 * @param history the latest recoveries, oldest first
 * @param applied the latest commands, oldest first
 * @param forgottenEpoch the epoch of the latest command that {@code applied} has dropped, or 0
 * @param removedStores the stores of the latest OSDs that were removed, which must not join again
 */
public record ReplicatedState(
        ClusterMap map,
        List<RecoveryRecord> history,
        List<Applied> applied,
        int forgottenEpoch,
        List<Long> removedStores) {
    public static final int MAX_HISTORY = 1000;
    public static final int MAX_APPLIED = 1000;
    public static final int MAX_REMOVED = 10_000;

    /** A command and the epoch that it made. */
    public record Applied(long id, int epoch) {}

    /** Epoch 1 of a new cluster. */
    public static ReplicatedState founded(long clusterId, List<MonitorInfo> founders) {
        return empty(clusterId, 1, founders);
    }

    /** What a blank monitor knows: epoch 0, which nobody is ever sent. */
    public static ReplicatedState blank(long clusterId) {
        return empty(clusterId, 0, List.of());
    }

    public ReplicatedState after(StateChange change) {
        ClusterMap next = change.delta().applyTo(map);
        List<Applied> commands = concat(
                applied,
                change.commands().stream()
                        .map(id -> new Applied(id, next.epoch()))
                        .toList());
        List<Long> removed = map.osds().stream()
                .filter(osd -> change.delta().removedOsds().contains(osd.id()))
                .map(OsdInfo::store)
                .toList();
        int dropped = commands.size() - MAX_APPLIED;
        return new ReplicatedState(
                next,
                last(MAX_HISTORY, concat(history, change.recoveries())),
                last(MAX_APPLIED, commands),
                dropped > 0 ? commands.get(dropped - 1).epoch() : forgottenEpoch,
                last(MAX_REMOVED, concat(removedStores, removed)));
    }

    /** Goes on from a map that was rebuilt. A command that was first sent before it may or may not be in that map. */
    public ReplicatedState rebuilt(ClusterMap next) {
        return new ReplicatedState(next, history, List.of(), next.epoch(), removedStores);
    }

    public boolean hasApplied(long command) {
        return applied.stream().anyMatch(entry -> entry.id == command);
    }

    private static ReplicatedState empty(long clusterId, int epoch, List<MonitorInfo> monitors) {
        var map = new ClusterMap(
                clusterId,
                epoch,
                Lineage.EMPTY,
                0,
                monitors,
                List.of(),
                List.of(),
                Topology.initial().toBytes(),
                List.of());
        return new ReplicatedState(map, List.of(), List.of(), 0, List.of());
    }

    private static <T> List<T> concat(List<T> older, List<T> newer) {
        return newer.isEmpty()
                ? older
                : Stream.concat(older.stream(), newer.stream()).toList();
    }

    private static <T> List<T> last(int count, List<T> all) {
        return all.size() <= count ? all : List.copyOf(all.subList(all.size() - count, all.size()));
    }
}
