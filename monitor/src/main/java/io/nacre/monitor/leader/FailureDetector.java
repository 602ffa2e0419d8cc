package io.nacre.monitor.leader;

import io.nacre.monitor.rules.Layouts;
import io.nacre.monitor.rules.OsdRules;
import io.nacre.monitor.state.ReplicatedState;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The failure detector: decides when an OSD is marked down, and when it may come up. */
final class FailureDetector {
    private static final Logger LOG = LoggerFactory.getLogger(FailureDetector.class);
    private static final long GRACE_NS = TimeUnit.SECONDS.toNanos(3);
    private static final long COLD_GRACE_NS = TimeUnit.SECONDS.toNanos(10);
    /** An OSD that was heard within this is taken to be alive. */
    private static final long RECENT_NS = TimeUnit.MILLISECONDS.toNanos(1500);
    /** The loop runs every 50 ms, so a longer gap than this is the monitor's own fault. */
    private static final long STALL_NS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long COMPLAINT_NS = TimeUnit.SECONDS.toNanos(5);
    private static final int MAX_COMPLAINTS = 16;

    /** The process that the map shows for an OSD. */
    private static final class OsdProcess {
        final long nonce;
        final FlapDamper damper = new FlapDamper();

        @Nullable
        Connection connection;

        long heardNs;
        long deadlineNs;
        boolean stopping;

        OsdProcess(long nonce, long nowNs, long graceNs) {
            this.nonce = nonce;
            this.heardNs = nowNs;
            this.deadlineNs = nowNs + graceNs;
        }
    }

    private final Clock clock;
    private final Layouts layouts;
    private final Map<Integer, OsdProcess> processes = new TreeMap<>();
    private final UnreachableReports unreachable = new UnreachableReports();
    private final Map<String, Long> complaints = new LinkedHashMap<>();
    private long tickNs;

    FailureDetector(Clock clock, ClusterMap map, Layouts layouts, boolean coldStart) {
        this.clock = clock;
        this.layouts = layouts;
        this.tickNs = clock.nanoTime();
        map.osds()
                .forEach(osd -> processes.put(
                        osd.id(), new OsdProcess(osd.nonce(), tickNs, coldStart ? COLD_GRACE_NS : GRACE_NS)));
    }

    void hear(int osd, long nonce, Connection connection) {
        OsdProcess process = processes.get(osd);
        if (process != null && process.nonce == nonce) {
            process.connection = connection;
            process.heardNs = clock.nanoTime();
            process.deadlineNs = process.heardNs + GRACE_NS;
        }
    }

    /**
     * Extends the OSDs' deadlines by any time in which this monitor did not run. A stall of over a second restarts
     * every grace period.
     */
    void tick() {
        long gapNs = clock.nanoTime() - tickNs;
        tickNs += gapNs;
        if (gapNs > STALL_NS) {
            long creditNs = gapNs > TimeUnit.SECONDS.toNanos(1) ? gapNs + GRACE_NS : gapNs;
            for (OsdProcess process : processes.values()) {
                long leftNs = process.deadlineNs - tickNs;
                process.deadlineNs = tickNs + Math.max(leftNs, Math.min(leftNs + creditNs, GRACE_NS));
            }
        }
        complaints.values().removeIf(ns -> tickNs - ns > COMPLAINT_NS);
    }

    /** Marks down the OSDs that are silent, or cut off from their peers. */
    ClusterMap sweep(ClusterMap map) {
        if (processes.size() > map.osds().size()) {
            processes.keySet().removeIf(id -> map.osd(id) == null);
        }
        ClusterMap next = map;
        for (OsdInfo osd : map.osds()) {
            if (osd.up() && tickNs - process(osd.id()).deadlineNs > 0) {
                next = down(next, osd.id(), "it sent no heartbeat for 3 s");
            }
        }
        UnreachableReports.DownMark mark =
                unreachable.judge(next, osd -> process(osd).connection != null && isRecent(osd), tickNs);
        return mark == null ? next : down(next, mark.osd(), mark.note());
    }

    void onUnreachable(ClusterMap map, FromOsd.Unreachable report) {
        unreachable.add(map, report, clock.nanoTime());
    }

    ClusterMap gone(ClusterMap map, Connection connection) {
        ClusterMap next = map;
        for (OsdInfo osd : map.osds()) {
            if (osd.up() && connection.equals(process(osd.id()).connection)) {
                next = down(next, osd.id(), "its process is gone");
            }
        }
        return next;
    }

    ClusterMap stop(ClusterMap map, FromOsd.Stopping stopping) {
        OsdProcess process = processes.get(stopping.osd());
        if (process == null || process.nonce != stopping.nonce() || map.osd(stopping.osd()) == null) {
            return map;
        }
        process.stopping = true;
        return down(map, stopping.osd(), "it was stopped");
    }

    ClusterMap boot(ClusterMap map, ReplicatedState committed, FromOsd.Boot boot, Connection connection) {
        if (committed.removedStores().contains(boot.store())) {
            complain("osd." + boot.osd() + " was removed, but still runs at " + boot.address()
                    + "; stop it; it can join again only on a blank directory");
            return map;
        }
        if (map.osd(boot.osd()) == null && committed.map().osd(boot.osd()) != null) {
            return map; // This very epoch removes it.
        }
        if (!OsdRules.isNews(map, boot)) {
            return map;
        }
        OsdInfo was = map.osd(boot.osd());
        boolean returns = was != null && was.nonce() == boot.nonce();
        if (was != null && returns) {
            OsdProcess process = process(boot.osd());
            if (process.stopping) {
                return map;
            }
            String hold = process.damper.hold(was, clock.nanoTime());
            if (hold != null) {
                return OsdRules.down(map, was.id(), was.nonce(), hold);
            }
        } else if (was != null && mayBeAlive(was, boot)) {
            complain("a second process at " + boot.address() + " claims to be osd." + boot.osd() + ", which is up at "
                    + was.address() + "; stop one of them");
            return map;
        }
        ClusterMap next;
        try {
            next = OsdRules.boot(map, boot, layouts);
        } catch (IllegalArgumentException e) {
            complain("osd." + boot.osd() + " cannot join: " + e.getMessage());
            return map;
        }
        if (!returns) {
            processes.put(boot.osd(), new OsdProcess(boot.nonce(), clock.nanoTime(), GRACE_NS));
        }
        hear(boot.osd(), boot.nonce(), connection);
        LOG.info("osd.{} is up at {} from epoch {}", boot.osd(), boot.address(), map.epoch());
        return next;
    }

    /** The boots that were refused lately, for operators. */
    List<String> complaints() {
        return List.copyOf(complaints.keySet());
    }

    /**
     * Whether the process that the map shows may still run, so that a rival must wait. If the rival has its address, it
     * is gone. A rival on another store must wait until it is marked down, and one on the same store until it falls
     * silent.
     */
    private boolean mayBeAlive(OsdInfo incumbent, FromOsd.Boot rival) {
        return incumbent.up()
                && !incumbent.address().equals(rival.address())
                && (incumbent.store() != rival.store() || isRecent(incumbent.id()));
    }

    private boolean isRecent(int osd) {
        return clock.nanoTime() - process(osd).heardNs < RECENT_NS;
    }

    private ClusterMap down(ClusterMap map, int osd, String note) {
        LOG.info("osd.{} is down from epoch {}: {}", osd, map.epoch(), note);
        return OsdRules.down(map, osd, process(osd).nonce, note);
    }

    private void complain(String text) {
        if (complaints.size() < MAX_COMPLAINTS || complaints.containsKey(text)) {
            complaints.put(text, clock.nanoTime());
        }
    }

    private OsdProcess process(int osd) {
        return Objects.requireNonNull(processes.get(osd));
    }
}
