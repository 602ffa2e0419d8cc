package io.nacre.tools.http;

import io.nacre.monitor.MonitorNode;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.DiskUsage;
import io.nacre.tools.cli.Text;
import io.nacre.tools.status.ClusterOverview;
import io.nacre.tools.status.PgDisplayState;
import java.util.Optional;

/** Only the leader gives the cluster's figures, so that a sum over the monitors counts them once. */
record ObservedMonitor(MonitorNode node) implements ObservedNode {
    @Override
    public Optional<String> ailment() {
        if (node.leaderName().isEmpty()) {
            return Optional.of("no quorum: this monitor hears no leader; start or reconnect a majority");
        }
        return node.isMember()
                ? Optional.empty()
                : Optional.of("this monitor is not a member; admit it with `osdctl mon add`, or stop it");
    }

    @Override
    public void measure(MetricReadings readings) {
        readings.gauge("map_epoch", "The epoch of this daemon's map.")
                .add(node.map().epoch());
        readings.gauge("monitor_leader", "1 if this monitor leads.").add(node.ballot() != 0);
        readings.gauge("monitor_quorum", "1 if this monitor leads, or hears a leader.")
                .add(node.leaderName().isPresent());
        if (node.ballot() != 0) {
            node.status().ifPresent(status -> measure(readings, status));
        }
    }

    private static void measure(MetricReadings readings, ClusterStatus status) {
        readings.gauge("cluster_health", "1 for the present health.").oneOf("health", status.health());
        readings.gauge("cluster_problems", "Problems that the status lists.")
                .add(status.problems().size());
        for (ClusterStatus.MonitorState state : ClusterStatus.MonitorState.values()) {
            readings.gauge("cluster_monitors", "Monitors, by state.")
                    .add(
                            (double) status.monitors().stream()
                                    .filter(monitor -> monitor.state() == state)
                                    .count(),
                            "state",
                            Text.word(state));
        }
        for (ClusterStatus.Osd osd : status.osds()) {
            String[] name = {"osd", "osd." + osd.id()};
            readings.gauge("cluster_osd_up", "1 if the OSD is up.").add(osd.up(), name);
            readings.gauge("cluster_osd_in", "1 if the OSD is in.").add(osd.in(), name);
            readings.gauge("cluster_osd_pgs", "Acting sets that list the OSD.").add(osd.pgs(), name);
            DiskUsage usage = osd.usage();
            if (usage != null) {
                readings.gauge("cluster_osd_used_bytes", "As the OSD last reported.")
                        .add((double) usage.usedBytes(), name);
                readings.gauge("cluster_osd_available_bytes", "As the OSD last reported.")
                        .add((double) usage.availableBytes(), name);
            }
        }
        for (ClusterOverview.Pool pool : ClusterOverview.of(status).pools()) {
            if (pool.objects() != null && pool.bytes() != null) {
                readings.gauge("cluster_pool_objects", "Objects, each counted once.")
                        .add((double) pool.objects(), "pool", pool.name());
                readings.gauge("cluster_pool_bytes", "The size of those objects.")
                        .add((double) pool.bytes(), "pool", pool.name());
            }
            for (PgDisplayState look : PgDisplayState.values()) {
                readings.gauge("cluster_pgs", "PGs, by their state in the grid.")
                        .add(pool.count(look), "pool", pool.name(), "state", Text.word(look));
            }
        }
        ClusterStatus.Recovery recovery = status.recovery();
        readings.gauge("cluster_recovery_objects_left", "An estimate.").add((double) recovery.objectsLeft());
        readings.gauge("cluster_recovery_bytes_left", "An estimate.").add((double) recovery.bytesLeft());
        readings.gauge("cluster_recovery_eta_seconds", "NaN until a rate is known.")
                .add(recovery.etaSeconds() < 0 ? Double.NaN : (double) recovery.etaSeconds());
    }
}
