package io.nacre.simulation;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.store.DamageInjector;
import io.nacre.protocol.audit.AuditRequest;
import io.nacre.protocol.audit.AuditTopic;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.wire.Message;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A run's scrubs, audits and bit rot. Where a disk rots, the schedule alone must repair it; where none does, nothing
 * may raise an alarm. Only one disk rots, and only at a min-size of 2, so every acting set has a sound copy.
 */
final class BitRotFaults {
    private static final List<DamageInjector.How> KINDS = List.of(
            DamageInjector.How.FLIP,
            DamageInjector.How.FLIP,
            DamageInjector.How.DROP,
            DamageInjector.How.DROP,
            DamageInjector.How.LEAF);
    private static final int MAX_INTERVAL_SECONDS = 4;
    private static final int STUCK_AFTER_STEPS_OUT = 6;

    private final SimCluster cluster;
    private final List<String> names;
    private final RandomGenerator random;
    private final boolean scrubbing;
    private final @Nullable SimDaemon failing;
    private boolean stopped;

    BitRotFaults(SimCluster cluster, List<String> names) {
        this.cluster = cluster;
        this.names = names;
        random = cluster.world().random();
        scrubbing = random.nextBoolean();
        failing =
                scrubbing && random.nextInt(3) > 0 && cluster.pool().settings().minSize() >= 2
                        ? cluster.osds().get(random.nextInt(cluster.osds().size()))
                        : null;
    }

    /** Call it while the cluster is sound. */
    void start(Duration span) {
        if (!scrubbing) {
            return;
        }
        for (Setting setting : List.of(Setting.SCRUB_INTERVAL, Setting.DEEP_SCRUB_INTERVAL, Setting.AUDIT_INTERVAL)) {
            set(setting, String.valueOf(random.nextInt(1, MAX_INTERVAL_SECONDS + 1)));
        }
        if (failing == null) {
            // A repair would hide a false alarm.
            set(Setting.SCRUB_REPAIR, "off");
            cluster.coverage.count("check: no false alarm");
            cluster.beforeNext(BitRotFaults::isAlarm, alarm -> {
                throw new Violation("no alarm without damage", alarm.toString());
            });
            return;
        }
        failing.rotten = true;
        replaceIfStuck(failing);
        for (int i = random.nextInt(2, 12); i > 0; i--) {
            cluster.world().schedule(Duration.ofNanos(random.nextLong(span.toNanos())), this::strike);
        }
    }

    void stop() {
        stopped = true;
    }

    /** For a clean cluster at rest. */
    void finish() {
        if (scrubbing) {
            cluster.runFor(Duration.ofSeconds(failing == null ? 0 : 2 * MAX_INTERVAL_SECONDS));
            cluster.runUntilClean();
            SimScrubs.requireSound(cluster);
        }
    }

    /** Plays the operator, for a PG that cannot go on without a copy whose write in flight is damaged. */
    private void replaceIfStuck(SimDaemon osd) {
        int[] stepsOut = {0};
        cluster.beforeNext(
                delivery -> delivery.message() instanceof FromOsd.SteppingOut && ++stepsOut[0] == STUCK_AFTER_STEPS_OUT,
                delivery -> cluster.world().schedule(Duration.ZERO, () -> {
                    cluster.coverage.count("rot: disk replaced");
                    stop();
                    osd.wipe();
                    osd.restart();
                }));
    }

    /** At once, or as the next message of a recovery or a write arrives. */
    private void strike() {
        if (random.nextBoolean()) {
            rot();
        } else {
            List<Class<?>> types =
                    random.nextBoolean() ? FaultTrigger.RECOVERY.types() : List.of(PrimaryMessage.Repop.class);
            cluster.beforeNext(
                    delivery -> types.contains(delivery.kind()) && random.nextInt(3) == 0, delivery -> rot());
        }
    }

    private void rot() {
        SimDaemon osd = Objects.requireNonNull(failing);
        String name = names.get(random.nextInt(random.nextBoolean() ? 3 : names.size()));
        DamageInjector.How how = KINDS.get(random.nextInt(KINDS.size()));
        long offset = random.nextBoolean() ? 0 : random.nextInt(3) * (long) PoolSettings.MIN_CHUNK_SIZE;
        if (!stopped && DiskDamage.inflict(osd, name, how, offset)) {
            int place = cluster.pgOf(name).acting().indexOf(osd.id());
            String copy = place < 0 ? "stale copy" : place == 0 ? "primary" : "replica";
            cluster.coverage.count("rot: " + Coverage.words(how) + " on a " + copy);
            cluster.world().note(osd.name(), "rots: " + how + " of '" + name + "' at " + offset);
        }
    }

    private void set(Setting setting, String value) {
        cluster.command(new Command.SetConfig(setting.key(), value));
    }

    private static boolean isAlarm(Delivery delivery) {
        Message message = delivery.message();
        return (message instanceof FromOsd.Heartbeat beat
                        && beat.reports().stream().anyMatch(report -> report.faults() > 0))
                || (message instanceof AuditRequest.Inquiry inquiry
                        && inquiry.marks().stream().anyMatch(mark -> !(mark.topic() instanceof AuditTopic.Root)))
                || (message instanceof ToFollower sent
                        && sent.body() instanceof PrimaryMessage.Examine examine
                        && examine.query() instanceof ScrubQuery.Probe);
    }
}
