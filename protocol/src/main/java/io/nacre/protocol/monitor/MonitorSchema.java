package io.nacre.protocol.monitor;

import io.nacre.placement.Strategy;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.Divergence;
import io.nacre.protocol.map.FormerMember;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.Lineage;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.map.StoreProgress;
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
            RecoveryProgress.class,
            RecoveryRecord.class,
            RecoveryRecord.Method.class,
            FromOsd.Boot.class,
            FromOsd.Heartbeat.class,
            FromOsd.Nominate.class,
            FromOsd.LetLead.class,
            FromOsd.Unreachable.class,
            FromOsd.Stopping.class,
            FromOsd.SteppingOut.class,
            MapDelta.class,
            MapDelta.PoolChange.class,
            MapDelta.PgChange.class,
            Subscription.Subscribe.class,
            Subscription.Announcement.class,
            Subscription.FullMap.class,
            Subscription.NextMap.class,
            Subscription.Ask.class,
            Subscription.Answered.class,
            Command.GetStatus.class,
            Command.GetHistory.class,
            Command.CreatePool.class,
            Command.SetPool.class,
            Command.RemovePool.class,
            Command.SetConfig.class,
            Command.AddMonitor.class,
            Command.RemoveMonitor.class,
            Command.AcceptLoss.class,
            Answer.Done.class,
            Answer.History.class,
            Answer.Refused.class,
            Answer.Refusal.class,
            ClusterStatus.class,
            ClusterStatus.Health.class,
            ClusterStatus.Monitor.class,
            ClusterStatus.MonitorState.class,
            ClusterStatus.Osd.class,
            ClusterStatus.Recovery.class,
            ClusterStatus.Pg.class,
            ClusterStatus.PoolName.class,
            Strategy.class,
            Reshape.class,
            FromOsd.HandOver.class,
            Command.SetIn.class,
            Command.Drain.class,
            Command.RemoveOsd.class,
            Command.Reweight.class,
            Command.ImportTopology.class,
            Command.CheckStop.class,
            Command.DryRun.class,
            Answer.Moves.class,
            Answer.Move.class,
            Fullness.class,
            DiskUsage.class,
            DeltaMode.class,
            DeltaRecord.class,
            MapPosition.class,
            Lineage.class,
            Lineage.Leadership.class,
            StoreProgress.class,
            FormerMember.class,
            Divergence.class,
            FromOsd.Impaired.class,
            FromOsd.StoredMap.class,
            FromOsd.Behind.class,
            FromOsd.Diverged.class,
            MapSurvey.Ask.class,
            MapSurvey.Reply.class,
            NoLeaderReason.class);

    private MonitorSchema() {}
}
