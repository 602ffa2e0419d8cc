package io.nacre.tools.daemon;

import io.nacre.storage.ClaimedDirectory;
import io.nacre.storage.DataDirectory;
import io.nacre.storage.RocksStore;
import io.nacre.storage.extent.ExtentStore;
import java.util.Optional;

/** A daemon's open store. Only an OSD has extents on top of its records. */
record DaemonStore(RocksStore records, Optional<ExtentStore> extents) {
    static DaemonStore open(ClaimedDirectory directory, DataDirectory.Kind kind, Runnable wake) {
        RocksStore records = directory.openStore(wake);
        return new DaemonStore(
                records, kind == DataDirectory.Kind.OSD ? Optional.of(records.withExtents()) : Optional.empty());
    }

    void close() {
        extents.ifPresentOrElse(ExtentStore::close, records::close);
    }
}
