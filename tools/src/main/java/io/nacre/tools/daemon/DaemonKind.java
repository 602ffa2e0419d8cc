package io.nacre.tools.daemon;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.monitor.MonitorConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.osd.OsdConfig;
import io.nacre.osd.OsdNode;
import io.nacre.osd.context.OsdLimits;
import io.nacre.storage.ChroniclePieceIndex;
import io.nacre.tools.http.HttpRoutes;
import io.nacre.wire.Schema;
import io.nacre.wire.host.Host;
import java.nio.file.Path;
import java.util.function.Consumer;

/** What differs between a monitor and an OSD. */
enum DaemonKind {
    MONITOR {
        @Override
        DataFormat format() {
            return DataFormat.MONITOR;
        }

        @Override
        Schema schema() {
            return MonitorNode.SCHEMA;
        }

        @Override
        Started start(
                Host host, DaemonStore store, Path dir, ClusterConfig cluster, DaemonConfig self, Watchdog watchdog) {
            MonitorConfig config =
                    new MonitorConfig(self.name(), cluster.clusterId(), self.address(), cluster.monitors());
            MonitorNode node = host.run(env -> new MonitorNode(env, store.records(), config, Daemon::inBackground));
            return new Started(
                    0,
                    Runnable::run,
                    HttpRoutes.ofMonitor(self.name(), host, store.records(), watchdog::trouble, node, cluster));
        }
    },
    OSD {
        @Override
        DataFormat format() {
            return DataFormat.OSD;
        }

        @Override
        Schema schema() {
            return OsdNode.SCHEMA;
        }

        @Override
        Started start(
                Host host, DaemonStore store, Path dir, ClusterConfig cluster, DaemonConfig self, Watchdog watchdog) {
            OsdConfig config = new OsdConfig(
                    self.id(),
                    self.host(),
                    cluster.clusterId(),
                    self.address(),
                    cluster.monitors(),
                    OsdLimits.DEFAULTS,
                    self.weight(),
                    self.deviceClass());
            OsdNode node = host.run(env -> new OsdNode(
                    env, store.extents().orElseThrow(), new ChroniclePieceIndex(dir.resolve("pieces")), config));
            TroubleReporter reporter = new TroubleReporter(host, node, config);
            host.onFailure(reporter::onFailure);
            watchdog.addListener(reporter::onSample);
            return new Started(
                    node.nonce(),
                    node::stop,
                    HttpRoutes.ofOsd(self.name(), host, store.records(), watchdog::trouble, node));
        }
    };

    /**
     * A node that runs.
     *
     * @param nonce how the map tells this process from earlier ones
     * @param farewell runs on the host's thread before a clean stop, and calls back when the node may end
     */
    record Started(long nonce, Consumer<Runnable> farewell, HttpRoutes routes) {}

    static DaemonKind of(DaemonConfig daemon) {
        return daemon.isOsd() ? OSD : MONITOR;
    }

    abstract DataFormat format();

    abstract Schema schema();

    abstract Started start(
            Host host, DaemonStore store, Path dir, ClusterConfig cluster, DaemonConfig self, Watchdog watchdog);
}
