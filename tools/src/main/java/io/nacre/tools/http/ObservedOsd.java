package io.nacre.tools.http;

import io.nacre.osd.OsdNode;
import io.nacre.osd.context.OsdCounters.Count;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.tools.cli.Text;
import java.util.List;
import java.util.Optional;

record ObservedOsd(OsdNode node) implements ObservedNode {
    @Override
    public Optional<String> ailment() {
        if (node.epoch() == 0) {
            return Optional.of("this OSD has no map; check that a majority of the monitors runs and can be reached");
        }
        return node.isUp()
                ? Optional.empty()
                : Optional.of("epoch " + node.epoch() + " does not show this OSD up; `osdctl status` says why");
    }

    @Override
    public void measure(MetricReadings readings) {
        List<PgReport> led = node.reports();
        readings.gauge("map_epoch", "The epoch of this daemon's map.").add(node.epoch());
        readings.gauge("osd_up", "1 if its own map shows this OSD up.").add(node.isUp());
        readings.gauge("osd_pg_copies", "PGs that have a copy here.").add(node.copies());
        for (PgReport.Phase phase : PgReport.Phase.values()) {
            readings.gauge("osd_pgs_led", "PGs that this OSD leads, by phase.")
                    .add(
                            (double) led.stream()
                                    .filter(report -> report.phase() == phase)
                                    .count(),
                            "phase",
                            Text.word(phase));
        }
        readings.gauge("osd_faults", "Damage that is known and not repaired, in the PGs that it leads.")
                .add(led.stream().mapToInt(PgReport::faults).sum());
        readings.gauge("osd_recovery_slots", "Recovery slots held or waited for, as source or target.")
                .add(node.recoverySlots());
        readings.gauge("osd_recovery_objects_left", "An estimate, for the PGs that it leads.")
                .add(led.stream().mapToDouble(PgReport::objectsLeft).sum());
        readings.counter("osd_requests", "Requests from clients, retries and parts of large objects included.")
                .add(get(Count.READS), "kind", "read")
                .add(get(Count.WRITES), "kind", "write");
        readings.counter("osd_misdirected_requests", "Requests for a PG that this OSD did not lead.")
                .add(get(Count.MISDIRECTED));
        readings.counter("osd_repops", "Writes that primaries sent here.").add(get(Count.REPOPS));
        readings.counter("osd_recoveries", "Recoveries that this OSD led to their end.")
                .add(get(Count.RECOVERIES));
        readings.counter("osd_recovery_seconds", "The time that those took.").add(get(Count.RECOVERY_NANOS) / 1e9);
        readings.counter("osd_recovery_objects", "Objects in finished recoveries, by what was done with them.")
                .add(get(Count.EXAMINED), "action", "examined")
                .add(get(Count.PUSHED), "action", "pushed")
                .add(get(Count.DELETED), "action", "deleted");
        readings.counter("osd_recovery_bytes", "Traffic of finished recoveries, in both directions.")
                .add(get(Count.DISCOVERY_BYTES), "kind", "discovery")
                .add(get(Count.DATA_BYTES), "kind", "data");
    }

    private double get(Count count) {
        return (double) node.counters().get(count);
    }
}
