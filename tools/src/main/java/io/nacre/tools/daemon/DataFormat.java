package io.nacre.tools.daemon;

import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.osd.store.Layout;
import io.nacre.osd.store.OsdStore;
import io.nacre.storage.ClaimedDirectory;
import io.nacre.storage.Column;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.DataDirectory;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.RocksStore;
import io.nacre.storage.Space;
import io.nacre.storage.StoreOwner;
import io.nacre.tools.store.StoppedOsd;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** How a kind of daemon keeps its data. */
record DataFormat(DataDirectory.Kind kind, int version, List<Column> columns, RocksStore.Settings settings) {
    static final DataFormat MONITOR = new DataFormat(
            DataDirectory.Kind.MONITOR, MonitorNode.FORMAT_VERSION, MonitorNode.COLUMNS, RocksStore.Settings.MONITOR);
    static final DataFormat OSD =
            new DataFormat(DataDirectory.Kind.OSD, Layout.FORMAT_VERSION, Layout.COLUMNS, RocksStore.Settings.OSD);

    /** Comes before anything else is put in the daemon's directories, since it may refuse them. */
    ClaimedDirectory claim(Path cluster, long clusterId, DaemonConfig daemon) {
        StoreOwner owner = new StoreOwner(
                "%s of cluster %016x".formatted(daemon.name(), clusterId),
                store -> requireOwner(store, clusterId, daemon));
        try {
            return ClaimedDirectory.claim(
                    cluster.resolve(daemon.dir()), kind, version, columns, settingsOf(cluster, daemon), owner);
        } catch (CorruptionException e) {
            throw daemon.isOsd() ? StoppedOsd.pointingAtSalvage(e) : e;
        }
    }

    private static void requireOwner(KeyValueStore store, long clusterId, DaemonConfig daemon) {
        if (daemon.isOsd()) {
            new OsdStore(store).requireOwner(clusterId, daemon.id());
        } else {
            MonitorNode.requireOwner(store, clusterId, daemon.name());
        }
    }

    private RocksStore.Settings settingsOf(Path cluster, DaemonConfig daemon) {
        Path wal = daemon.walDir();
        RocksStore.Settings sized =
                settings.withCapacity(Objects.requireNonNullElse(daemon.capacity(), Space.UNLIMITED));
        return wal == null ? sized : sized.withWalDir(cluster.resolve(wal));
    }
}
