package io.nacre.bench.audit;

import io.nacre.bench.testbed.Dataset;
import io.nacre.bench.testbed.Testbed;
import io.nacre.osd.store.DamageInjector;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.Command;
import io.nacre.tools.store.StoppedOsd;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Makes one OSD forget some objects, has both kinds of report find them, and then has them repaired. */
final class AuditTrial {
    /** The median audit, and the first, which runs in cold code. */
    record Cost(long reportBytes, double seconds, double firstSeconds) {}

    record Row(int badBuckets, Cost hashes, Cost fullListing) {}

    private static final int VICTIM = Testbed.OSDS - 1;

    /** Objects that differ in this many leading hash bits are in different buckets, unless the trees are tiny. */
    private static final int SPREAD_BITS = 7;

    private final Testbed testbed;
    private final int audits;
    private final Set<String> damaged = new TreeSet<>();

    AuditTrial(Testbed testbed, int badBuckets, int audits) {
        this.testbed = testbed;
        this.audits = audits;
        Set<Long> prefixes = new TreeSet<>();
        for (int index : testbed.data().sample(testbed.data().objects(), badBuckets)) {
            String name = Dataset.name(index);
            if (damaged.size() < badBuckets && prefixes.add(ObjectName.of(name).hash() >>> (Long.SIZE - SPREAD_BITS))) {
                damaged.add(name);
            }
        }
    }

    Row run() throws IOException, InterruptedException {
        if (!damaged.isEmpty()) {
            damage();
        }
        testbed.awaitSettled();
        testbed.awaitQuiet();
        Row row = new Row(damaged.size(), measure(false), measure(true));
        check(audit(false, true));
        if (!testbed.deadline().await(this::isClean)) {
            throw Testbed.unverified("the repairs that an audit started did not make the replicas equal");
        }
        return row;
    }

    /** The whole cluster stops, so that the target stays in every acting set and no recovery looks at it. */
    private void damage() throws IOException {
        testbed.cluster().down();
        try (StoppedOsd osd = StoppedOsd.openToDamage(testbed.cluster().dataDir(Testbed.osd(VICTIM)), null)) {
            for (String name : damaged) {
                if (osd.damage(Testbed.POOL, name, DamageInjector.How.FORGET, 0) != DamageInjector.Result.DONE) {
                    throw Testbed.unverified(Testbed.osd(VICTIM) + " lacks '" + name + "'");
                }
            }
        }
        testbed.cluster().up();
    }

    private Cost measure(boolean fullListing) {
        List<AuditResult> results = new ArrayList<>();
        for (int i = 0; i <= audits; i++) {
            results.add(check(audit(fullListing, false)));
        }
        AuditResult first = results.remove(0);
        results.sort(Comparator.comparingLong(AuditResult::nanos));
        AuditResult median = results.get(audits / 2);
        return new Cost(median.reportBytes(), median.nanos() / 1e9, first.nanos() / 1e9);
    }

    private AuditResult check(AuditResult result) {
        List<String> named = result.mismatches().stream()
                .map(mismatch -> mismatch.object() + " on " + mismatch.osds())
                .sorted()
                .toList();
        List<String> expected = damaged.stream()
                .map(name -> name + " on " + List.of(VICTIM))
                .sorted()
                .toList();
        if (!named.equals(expected)
                || !result.skipped().isEmpty()
                || result.objects() != testbed.data().objects()) {
            throw Testbed.unverified("an audit of %d objects skipped %d PGs and named %s, not %s"
                    .formatted(result.objects(), result.skipped().size(), named, expected));
        }
        return result;
    }

    private boolean isClean() {
        AuditResult result = audit(false, false);
        return result.mismatches().isEmpty() && result.skipped().isEmpty();
    }

    private AuditResult audit(boolean fullListing, boolean repair) {
        return (AuditResult) testbed.cluster().admin().command(new Command.Audit(fullListing, repair));
    }
}
