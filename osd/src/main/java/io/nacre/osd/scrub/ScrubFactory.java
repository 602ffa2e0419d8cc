package io.nacre.osd.scrub;

import io.nacre.osd.context.MonitorReporter;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.Reservations;
import io.nacre.osd.context.Throttle;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Setting;
import io.nacre.wire.Clock;
import java.util.function.Consumer;

/** Builds the parts of a PG's scrubs, and owns what all the scrubs of an OSD share: one slot, and {@code scrub-rate}. */
public final class ScrubFactory {
    private final Clock clock;
    private final OsdLimits limits;
    private final MonitorReporter monitor;
    private final Consumer<PgId> wake;
    private final Throttle throttle;
    private final Reservations slot;

    public ScrubFactory(Clock clock, OsdLimits limits, MonitorReporter monitor, Consumer<PgId> wake) {
        this.clock = clock;
        this.limits = limits;
        this.monitor = monitor;
        this.wake = wake;
        this.throttle = new Throttle(clock);
        this.slot = new Reservations(wake);
    }

    public void onMap(ClusterMap map) {
        throttle.setRate(map.get(Setting.SCRUB_RATE));
    }

    public Scrubber scrubber(PgStore store, Scrubber.Members members, RepairQueue repairs) {
        return new Scrubber(
                store.pg(),
                limits,
                members,
                new ScrubSchedule(clock, store, slot),
                responder(store),
                repairs,
                monitor,
                () -> wake.accept(store.pg()));
    }

    public ScrubResponder responder(PgStore store) {
        return new ScrubResponder(limits, throttle, store);
    }
}
