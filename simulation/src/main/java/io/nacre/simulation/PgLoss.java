package io.nacre.simulation;

import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Command;
import io.nacre.simulation.history.Result;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;

/** Beyond the fault model: a PG loses every acting member, and an operator accepts that. It ends a run. */
final class PgLoss {
    private PgLoss() {}

    static void play(SimCluster cluster, String name) {
        RandomGenerator random = cluster.world().random();
        SimClient survivor = cluster.addClient("survivor", Duration.ofSeconds(3));
        SimDaemon heir = cluster.osds().get(random.nextInt(cluster.osds().size()));
        cluster.put(name, "old");
        heir.kill();
        survivor.put(name, "doomed").await();
        List<SimDaemon> members = cluster.actingOf(name);
        if (random.nextBoolean()) {
            cluster.coverage.count("fault: wipe every copy");
            members.forEach(SimDaemon::wipe);
            members.forEach(SimDaemon::restart);
        } else if (members.contains(heir)) {
            return;
        } else {
            cluster.coverage.count("fault: lost members return");
            members.forEach(SimDaemon::kill);
        }
        heir.restart();
        Result read = survivor.get(name).await();
        if (read != Result.Plain.NO_EFFECT || cluster.status().clean()) {
            throw new Violation("a lost PG stays unavailable", "a read of '" + name + "' gave " + read);
        }
        accept(cluster, heir);
        cluster.put(name, "new");
        if (!cluster.get(name).equals("new")) {
            throw new Violation("a PG serves after its loss is accepted", "'" + name + "' is not as it was put");
        }
    }

    private static void accept(SimCluster cluster, SimDaemon heir) {
        Pool pool = cluster.pool();
        Set<Integer> lost = new TreeSet<>();
        for (int pg = 0; pg < pool.pgs().size(); pg++) {
            if (pool.pgs().get(pg).acting().stream().noneMatch(cluster.map()::isUp)) {
                lost.add(pg);
            }
        }
        Predicate<String> isLost =
                name -> lost.contains(pool.pgOf(ObjectName.of(name).hash()).index());
        Map<String, StoreChecks.Copy> inherited = StoreChecks.contents(heir, pool.name());
        lost.forEach(pg -> cluster.command(new Command.AcceptLoss(pool.name(), pg, heir.id())));
        cluster.coverage.add("recovery: loss accepted", lost.size());
        cluster.heal();
        cluster.runUntilClean();
        StoreChecks.checkEqual(cluster.pool(), cluster.osds());
        List<Map<String, StoreChecks.Copy>> stores = cluster.osds().stream()
                .map(osd -> StoreChecks.contents(osd, pool.name()))
                .toList();
        for (String name : cluster.history().objects()) {
            StoreChecks.Copy now = stores.get(cluster.pgOf(name).primary()).get(name);
            if (isLost.test(name) && !Objects.equals(now, inherited.get(name))) {
                throw new Violation(
                        "the chosen copy becomes the PG",
                        "'%s' is %s, but %s had %s".formatted(name, now, heir, inherited.get(name)));
            }
        }
    }
}
