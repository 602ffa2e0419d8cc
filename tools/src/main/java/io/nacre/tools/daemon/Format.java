package io.nacre.tools.daemon;

import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.osd.store.Layout;
import io.nacre.storage.Column;
import io.nacre.storage.DataDirectory;
import io.nacre.storage.RocksStore;
import io.nacre.storage.Space;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** How a kind of daemon keeps its data. */
record Format(DataDirectory.Kind kind, int version, List<Column> columns, RocksStore.Settings settings) {
    static final Format MONITOR = new Format(
            DataDirectory.Kind.MONITOR, MonitorNode.FORMAT_VERSION, MonitorNode.COLUMNS, RocksStore.Settings.MONITOR);
    static final Format OSD =
            new Format(DataDirectory.Kind.OSD, Layout.FORMAT_VERSION, Layout.COLUMNS, RocksStore.Settings.OSD);

    DataDirectory lock(Path cluster, DaemonConfig daemon) {
        DataDirectory directory = DataDirectory.openOrCreate(cluster.resolve(daemon.dir()), kind, version);
        try {
            // The network driver needs room too, and starts beside the store.
            RocksStore.makeRoom(directory.db(), settingsOf(cluster, daemon));
            return directory;
        } catch (RuntimeException e) {
            directory.close();
            throw e;
        }
    }

    RocksStore open(Path cluster, DaemonConfig daemon, DataDirectory directory, Runnable wake) {
        RocksStore store = RocksStore.open(directory.db(), columns, settingsOf(cluster, daemon), wake);
        try {
            directory.upgrade();
            return store;
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    private RocksStore.Settings settingsOf(Path cluster, DaemonConfig daemon) {
        Path wal = daemon.walDir();
        RocksStore.Settings sized =
                settings.withCapacity(Objects.requireNonNullElse(daemon.capacity(), Space.UNLIMITED));
        return wal == null ? sized : sized.withWalDir(cluster.resolve(wal));
    }
}
