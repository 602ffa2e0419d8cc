package io.nacre.monitor.leader;

import io.nacre.monitor.rules.Layouts;
import io.nacre.monitor.rules.MembershipRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.Setting;
import io.nacre.wire.Clock;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Marks out the OSDs that stay down. A new leader starts the count again. */
final class DownOutTimer {
    private static final Logger LOG = LoggerFactory.getLogger(DownOutTimer.class);
    private static final long RECHECK_NS = TimeUnit.SECONDS.toNanos(2);

    private record Countdown(int boot, long sinceNs, long checkedNs) {}

    private final Clock clock;
    private final Layouts layouts;
    private final Map<Integer, Countdown> countdowns = new TreeMap<>();

    DownOutTimer(Clock clock, Layouts layouts) {
        this.clock = clock;
        this.layouts = layouts;
    }

    /** Marks at most one OSD out. */
    ClusterMap sweep(ClusterMap map) {
        long nowNs = clock.nanoTime();
        countdowns.entrySet().removeIf(entry -> {
            OsdInfo osd = map.osd(entry.getKey());
            return osd == null || osd.up() || !osd.in() || osd.boot() != entry.getValue().boot;
        });
        for (OsdInfo osd : map.osds()) {
            if (osd.up() || !osd.in()) {
                continue;
            }
            Countdown countdown =
                    countdowns.computeIfAbsent(osd.id(), id -> new Countdown(osd.boot(), nowNs, nowNs - RECHECK_NS));
            if (secondsLeft(map, osd.id()) == 0 && nowNs - countdown.checkedNs >= RECHECK_NS) {
                if (MembershipRules.keepsIn(map, osd.id()).isEmpty()) {
                    ClusterMap next = MembershipRules.autoOut(map, osd, layouts);
                    LOG.info("osd.{} has stayed down, and is out from epoch {}", osd.id(), map.epoch());
                    return next;
                }
                countdowns.put(osd.id(), new Countdown(countdown.boot, countdown.sinceNs, nowNs));
            }
        }
        return map;
    }

    /** What becomes of a down OSD if nobody acts. */
    String outlook(ClusterMap map, OsdInfo osd) {
        if (!osd.in()) {
            return "it is out, and `osdctl osd rm " + osd.id() + "` removes it for good";
        }
        return MembershipRules.keepsIn(map, osd.id())
                .map(reason -> "it stays in, as " + reason)
                .orElse("it is marked out in " + secondsLeft(map, osd.id()) + " s");
    }

    private long secondsLeft(ClusterMap map, int osd) {
        Countdown countdown = countdowns.get(osd);
        long downFor = countdown == null ? 0 : TimeUnit.NANOSECONDS.toSeconds(clock.nanoTime() - countdown.sinceNs);
        return Math.max(0, map.get(Setting.DOWN_OUT_INTERVAL) - downFor);
    }
}
