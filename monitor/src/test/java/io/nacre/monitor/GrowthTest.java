package io.nacre.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.SimProcess;
import io.nacre.placement.Topology;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Splits, merges and membership against scripted OSDs, which recover nothing. */
class GrowthTest {
    private final TestMonitors quorum = new TestMonitors(1, 3);

    private List<SimProcess<TestPeer>> start(int osds, int pgs) {
        List<SimProcess<TestPeer>> started = quorum.osds(osds);
        quorum.must(new Command.CreatePool("p", PoolSettings.DEFAULTS.withPgs(pgs)));
        quorum.run(1);
        return started;
    }

    private Pool pool() {
        return quorum.map().pool("p");
    }

    private String refusal(Command command) {
        return ((Answer.Refused) quorum.ask(quorum.admin, command)).message();
    }

    @Test
    void childrenInheritTheirParentsMembers() {
        start(5, 2);
        List<PgState> parents = pool().pgs();
        quorum.must(new Command.SetPool("p", "pgs", "8"));
        quorum.await(() -> pool().pgs().size() == 8);
        for (int i = 0; i < 8; i++) {
            PgState parent = parents.get(i / 4);
            PgState child = pool().pgs().get(i);
            assertThat(child)
                    .isEqualTo(new PgState(
                            pool().reshape().epoch(), child.up(), parent.acting(), parent.primarySince(), 0));
        }
    }

    @Test
    void aMergeGivesUpItsPauseAndTriesAgain() {
        var osds = start(3, 4);
        osds.forEach(osd -> osd.node().pauses = false);
        quorum.must(new Command.SetPool("p", "pgs", "1"));
        assertThat(quorum.status().clean()).isFalse();
        quorum.await(() -> pool().reshape().quiescing());
        assertThat(quorum.await(() -> !pool().reshape().quiescing())).isBetween(10.0, 11.0);
        assertThat(pool().pgs())
                .hasSize(4)
                .allMatch(pg -> pg.interval() == quorum.map().epoch());

        quorum.await(() -> pool().reshape().quiescing());
        osds.get(0).crash(true);
        assertThat(quorum.await(() -> !pool().reshape().quiescing())).isLessThan(1);
        assertThat(quorum.status().problems()).anyMatch(problem -> problem.contains("merging from 4 to 1"));
    }

    @Test
    void aMergeHalvesWithASecondOfServingBetween() {
        start(3, 4);
        quorum.must(new Command.SetPool("p", "pgs", "1"));
        quorum.await(() -> pool().pgs().size() == 2);
        assertThat(quorum.await(() -> pool().reshape().quiescing())).isGreaterThan(1);
        quorum.await(() -> !pool().reshaping());
        PgState merged = pool().pgs().get(0);
        assertThat(merged.acting()).isEqualTo(merged.up());
        assertThat(merged.primarySince()).isEqualTo(pool().reshape().epoch());
    }

    @Test
    void theLeaderAnswersWhileALargePoolIsPlaced() {
        quorum.osds(8);
        var created = quorum.askLater(quorum.admin, new Command.CreatePool("p", PoolSettings.DEFAULTS.withPgs(512)));
        quorum.setRate(5);
        assertThat(created.get()).isNull();
        quorum.await(() -> created.get() != null);
        assertThat(quorum.status().osds()).allMatch(osd -> osd.pgs() == 512 * 3 / 8);
    }

    @Test
    void aDryRunShowsTheMovesAndChangesNothing() {
        start(4, 8);
        Pool before = pool();
        var moves = (Answer.Moves) quorum.ask(quorum.admin, new Command.DryRun(new Command.Drain(0)));
        assertThat(pool()).isEqualTo(before);
        quorum.must(new Command.Drain(0));
        assertThat(moves.pgs())
                .hasSize(6)
                .allMatch(move -> quorum.map().pg(move.pg()).up().equals(move.to()));
    }

    @Test
    void whatEndangersDataIsRefused() {
        start(3, 2);
        assertThat(refusal(new Command.RemoveOsd(0))).contains("PGs 1.0, 1.1");
        assertThat(refusal(new Command.Drain(0))).contains("nowhere to go");
        assertThat(refusal(new Command.Reweight(0, 0))).contains("only 2 of its 3 copies");
        assertThat(refusal(new Command.CheckStop(List.of(0, 1)))).contains("PGs 1.0, 1.1");
        quorum.must(new Command.CheckStop(List.of(0)));

        Topology now = Topology.fromBytes(quorum.map().topology());
        assertThat(refusal(new Command.ImportTopology(now.withoutOsd(1).toBytes())))
                .contains("osd.1");
        var ruleless = new Topology(now.types(), now.devices(), now.buckets(), List.of());
        assertThat(refusal(new Command.ImportTopology(ruleless.toBytes()))).contains("lacks rule 'replicated'");
        quorum.must(new Command.ImportTopology(now.withOsd(9, "later", 100, "").toBytes()));
        assertThat(pool().pgs()).noneMatch(pg -> pg.lists(9));

        quorum.must(new Command.SetIn(0, false));
        assertThat(pool().pgs())
                .allMatch(pg -> pg.up().size() == 2 && pg.acting().size() == 3);
        assertThat(refusal(new Command.SetIn(1, false))).contains("only 1 of its 3 copies");
    }
}
