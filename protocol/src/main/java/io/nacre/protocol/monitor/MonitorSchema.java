package io.nacre.protocol.monitor;

import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Setting;
import io.nacre.wire.Address;
import io.nacre.wire.Schema;

/** The ids of this package's types, and of the map's. */
public final class MonitorSchema {
    public static final Schema SCHEMA = Schema.of(
            100,
            Address.class,
            PgId.class,
            PgState.class,
            OsdInfo.class,
            MonitorInfo.class,
            BackfillMethod.class,
            PoolSettings.class,
            Pool.class,
            ClusterMap.class,
            Setting.class,
            Setting.Value.class,
            PgReport.class,
            PgReport.Phase.class,
            RecoveryRecord.class,
            RecoveryRecord.Method.class,
            FromOsd.Boot.class,
            FromOsd.Heartbeat.class,
            FromOsd.Nominate.class,
            FromOsd.LetLead.class,
            FromOsd.Unreachable.class,
            FromOsd.Stopping.class);

    private MonitorSchema() {}
}
