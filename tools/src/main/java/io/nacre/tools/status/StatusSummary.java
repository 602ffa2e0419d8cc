package io.nacre.tools.status;

import io.nacre.protocol.monitor.ClusterStatus;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What {@code status --json} gives. {@code pgs} counts the PGs in each state. */
public record StatusSummary(
        ClusterStatus.Health health,
        int epoch,
        @Nullable String leader,
        List<String> problems,
        List<Monitor> monitors,
        List<ClusterStatus.Osd> osds,
        Map<String, Integer> pgs,
        Recovery recovery) {
    public record Monitor(String name, String address, ClusterStatus.MonitorState state) {}

    public record Recovery(
            long objectsLeft, long bytesLeft, @Nullable Long etaSeconds) {}

    public static StatusSummary of(ClusterStatus status) {
        Map<String, Integer> states = new TreeMap<>();
        status.pgs().forEach(pg -> states.merge(pg.state(), 1, Integer::sum));
        ClusterStatus.Recovery recovery = status.recovery();
        return new StatusSummary(
                status.health(),
                status.epoch(),
                status.leader(),
                status.problems(),
                status.monitors().stream()
                        .map(monitor ->
                                new Monitor(monitor.name(), monitor.address().toString(), monitor.state()))
                        .toList(),
                status.osds(),
                states,
                new Recovery(
                        recovery.objectsLeft(),
                        recovery.bytesLeft(),
                        recovery.etaSeconds() < 0 ? null : recovery.etaSeconds()));
    }
}
