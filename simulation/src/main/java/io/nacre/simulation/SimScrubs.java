package io.nacre.simulation;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.ClientNode;
import io.nacre.fakes.SimProcess;
import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.ScrubFault;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What {@code osdctl scrub} and {@code osdctl audit} do, on a simulated cluster. */
public final class SimScrubs {
    private SimScrubs() {}

    /** The faults of a deep scrub of every PG, repeated where it stopped short and got further. */
    public static List<ScrubFault> deep(SimCluster cluster, boolean repair) {
        List<ScrubFault> faults = new ArrayList<>();
        for (int index = 0; index < cluster.pool().pgs().size(); index++) {
            Outcome.Scrubbed result;
            do {
                result = deepOnce(cluster, index, repair);
                faults.addAll(result.faults());
            } while (!result.complete() && result.faults().stream().anyMatch(ScrubFault::repaired));
        }
        return faults;
    }

    static Outcome.Scrubbed deepOnce(SimCluster cluster, int index, boolean repair) {
        long hash = cluster.pool().pg(index).firstHash();
        var request = new ReadOp.Scrub(cluster.world().random().nextLong(), true, repair);
        Outcome.Scrubbed state = poll(cluster, hash, request);
        for (int polls = 0; !state.done(); polls++) {
            if (polls == 1000) {
                throw new Violation("a scrub ends", "PG " + cluster.pool().pg(index) + " is still at " + state);
            }
            cluster.runFor(Duration.ofMillis(50));
            state = poll(cluster, hash, request);
        }
        return state;
    }

    public static AuditResult audit(SimCluster cluster, boolean repair) {
        return (AuditResult) cluster.command(new Command.Audit(false, repair));
    }

    /** Fails unless nothing is damaged any more. From then on the disks are held to every invariant again. */
    public static void requireSound(SimCluster cluster) {
        List<ScrubFault> faults = deep(cluster, false);
        AuditResult audit = audit(cluster, false);
        if (!audit.skipped().isEmpty()) {
            // Just after a partition heals, a member may not be back in touch with the monitor yet.
            audit = audit(cluster, false);
        }
        if (!faults.isEmpty()
                || !audit.mismatches().isEmpty()
                || !audit.skipped().isEmpty()) {
            throw new Violation("no damage is left", faults + ", " + audit);
        }
        cluster.osds().forEach(osd -> osd.rotten = false);
    }

    private static Outcome.Scrubbed poll(SimCluster cluster, long hash, ReadOp.Scrub request) {
        List<Outcome> answers = new ArrayList<>();
        SimProcess<ClientNode> client = cluster.client().process();
        client.execute(() -> client.node().ask(SimCluster.POOL, hash, request, Callback.of(answers::add, failure -> {
            throw new Violation("a scrub is answered", String.valueOf(failure.getMessage()));
        })));
        cluster.runUntil("a scrub is answered", () -> !answers.isEmpty());
        return (Outcome.Scrubbed) answers.get(0);
    }
}
