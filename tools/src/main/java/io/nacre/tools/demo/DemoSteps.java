package io.nacre.tools.demo;

import io.nacre.client.AsyncNacreClient;
import io.nacre.client.WriteOptions;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Command.SetPool;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.admin.RecoveryCommands;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.objects.Pipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The demo's steps. The whole cluster is saved after the outage and healed twice from that state, each time in fresh
 * processes, so that neither method inherits a warm JVM or competes with the other.
 */
final class DemoSteps {
    private static final String POOL = "demo";
    private static final String VICTIM = "osd.2";

    /** {@code verifiedReplicas} were equal to the expected bytes after each of the two recoveries. */
    record Report(
            int objects,
            long bytes,
            int changed,
            int added,
            int deleted,
            RecoveryCommands.Line merkle,
            RecoveryCommands.Line full,
            int verifiedReplicas) {}

    private final LocalCluster cluster;
    private final Output out;
    private int verifiedReplicas = Integer.MAX_VALUE;

    DemoSteps(LocalCluster cluster, Output out) {
        this.cluster = cluster;
        this.out = out;
    }

    Report tell(Map<String, SampleObject> objects) throws IOException {
        out.say("1. Starting a monitor and three OSDs in " + cluster.dir());
        cluster.up();
        // Without a log to replay, the OSD must backfill, as it would after a long outage.
        cluster.createPool(POOL, PoolSettings.DEFAULTS.with(Map.of("pgs", "1", "log-entries", "0")));
        cluster.waitClean();

        long bytes = objects.values().stream().mapToLong(SampleObject::size).sum();
        out.say("2. Importing " + Text.count(objects.size(), "object") + ", " + Text.bytes(bytes));
        write(objects, List.of());

        out.say("3. Killing " + VICTIM + " with SIGKILL");
        cluster.kill(VICTIM);

        OutageChanges outage = OutageChanges.of(objects);
        out.say("4. Changing %s, adding %d and deleting %d without it"
                .formatted(
                        Text.count(outage.changed().size(), "object"),
                        outage.added().size(),
                        outage.deleted().size()));
        write(outage.changed(), outage.deleted());
        write(outage.added(), List.of());
        DemoVerifier verifier = new DemoVerifier(outage.applyTo(objects));
        cluster.down();
        for (String name : cluster.names()) {
            DirectoryTrees.copy(cluster.dataDir(name), saved(name));
        }

        out.say("5. Restarting " + VICTIM + ", which heals by Merkle backfill");
        RecoveryCommands.Line merkle = heal(BackfillMethod.MERKLE, verifier);

        out.say("6. Rewinding the cluster to the same outage, and healing by a full scan");
        for (String name : cluster.names()) {
            DirectoryTrees.delete(cluster.dataDir(name));
            Files.move(saved(name), cluster.dataDir(name));
        }
        RecoveryCommands.Line full = heal(BackfillMethod.FULL, verifier);
        return new Report(
                objects.size(),
                bytes,
                outage.changed().size(),
                outage.added().size(),
                outage.deleted().size(),
                merkle,
                full,
                verifiedReplicas);
    }

    private Path saved(String name) {
        return cluster.dir().resolve("saved").resolve(name);
    }

    private void write(Map<String, SampleObject> objects, List<String> deleted) {
        AsyncNacreClient client = cluster.client().async();
        Pipeline pipeline = new Pipeline();
        try (Progress progress = out.progress("   writing", objects.size() + deleted.size())) {
            objects.forEach((name, sample) -> pipeline.submit(
                    sample.size(),
                    () -> client.put(POOL, name, sample.content(), WriteOptions.NONE),
                    receipt -> progress.step(1)));
            deleted.forEach(name -> pipeline.submit(0, () -> client.remove(POOL, name), receipt -> progress.step(1)));
            pipeline.drain();
        }
    }

    private RecoveryCommands.Line heal(BackfillMethod method, DemoVerifier verifier) throws IOException {
        cluster.up(cluster.names().stream().filter(name -> !name.equals(VICTIM)).toList());
        cluster.admin().command(new SetPool(POOL, "backfill", Text.word(method)));
        cluster.start(VICTIM);
        cluster.waitClean();
        int victim = cluster.daemon(VICTIM).id();
        RecoveryRecord record = cluster.admin().history().stream()
                .filter(each -> each.target() == victim)
                .reduce((earlier, later) -> later)
                .orElseThrow(() ->
                        Failure.failed("the cluster is clean, but lists no recovery of " + VICTIM + "; this is a bug"));
        cluster.down();
        prove(verifier);
        return RecoveryCommands.Line.of(record);
    }

    private void prove(DemoVerifier verifier) throws IOException {
        List<DaemonConfig> osds =
                cluster.config().daemons().stream().filter(DaemonConfig::isOsd).toList();
        for (DaemonConfig osd : osds) {
            List<String> differences = verifier.differences(cluster.dataDir(osd.name()), POOL);
            if (!differences.isEmpty()) {
                throw Failure.failed("%s has %s, such as: %s; unless a file changed during the demo, this is a bug"
                        .formatted(osd.name(), Text.count(differences.size(), "difference"), differences.get(0)));
            }
        }
        verifiedReplicas = Math.min(verifiedReplicas, osds.size());
        out.say("   Healed. Read from disk without the tree, all " + osds.size()
                + " replicas equal the expected bytes");
    }
}
