package io.nacre.monitor.leader;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.monitor.rules.CommandRules;
import io.nacre.monitor.rules.Layouts;
import io.nacre.monitor.rules.MapEdits;
import io.nacre.monitor.rules.OsdRules;
import io.nacre.monitor.rules.RefusedException;
import io.nacre.monitor.state.ReplicatedState;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.monitor.RecoveryProgress;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class RecoveryPaceTest implements Clock {
    private long second;

    @Override
    public long nanoTime() {
        return TimeUnit.SECONDS.toNanos(second);
    }

    @Override
    public long wallMillis() {
        return 0;
    }

    @Test
    void theWaitForASlotDoesNotLengthenTheEta() throws RefusedException {
        ClusterMap map = limitedMap();
        var pace = new RecoveryPace(this);
        // One primary after the other sends 100 objects a second.
        for (; second <= 32; second++) {
            report(pace, 0, Math.max(0, 3000 - 100 * second), true);
            report(pace, 1, Math.min(3000, 6000 - 100 * second), second >= 30);
            pace.sample(map);
        }
        second--;
        assertThat(pace.etaSeconds(2800, 0)).isEqualTo(28);
    }

    private static void report(RecoveryPace pace, int primary, long left, boolean hasSlot) {
        var progress = hasSlot ? new RecoveryProgress(RecoveryRecord.Method.FULL, 0, 0, List.of()) : null;
        pace.add(
                new PgState(1, List.of(primary, 2), List.of(primary), 1, 0),
                new PgReport(
                        new PgId(1, 1, primary),
                        1,
                        PgReport.Phase.ACTIVE,
                        List.of(),
                        3000,
                        0,
                        0,
                        0,
                        2,
                        left,
                        0,
                        progress,
                        ScrubStamp.NEVER,
                        0,
                        false,
                        ""));
    }

    private static ClusterMap limitedMap() throws RefusedException {
        ClusterMap map = ReplicatedState.founded(1, List.of(new MonitorInfo("mon.0", new Address("m", 1), 5)))
                .map();
        for (int osd = 0; osd < 3; osd++) {
            var boot = new FromOsd.Boot(osd, osd, 1, 0, new Address("h", osd), "host" + osd, 1, "", List.of());
            map = OsdRules.boot(MapEdits.next(map), boot, Layouts.AT_ONCE);
        }
        for (Command command : List.of(
                new Command.SetConfig("recovery-rate", "1M"),
                new Command.CreatePool("p", PoolSettings.DEFAULTS.with("pgs", "2")))) {
            map = CommandRules.apply(MapEdits.next(map), command, map.monitors(), Layouts.AT_ONCE);
        }
        return map;
    }
}
