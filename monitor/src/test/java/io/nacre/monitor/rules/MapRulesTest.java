package io.nacre.monitor.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.monitor.state.ReplicatedState;
import io.nacre.monitor.state.StateChange;
import io.nacre.monitor.state.StateDecoder;
import io.nacre.monitor.state.StateEncoder;
import io.nacre.placement.CrushText;
import io.nacre.placement.Strategy;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Answer.Refusal;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.wire.Address;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MapRulesTest {
    private static final PgId PG = new PgId(1, 0, 0);

    private ReplicatedState state =
            ReplicatedState.founded(1, List.of(new MonitorInfo("mon.0", new Address("m", 1), 5)));
    private int a;
    private int b;
    private int c;

    @BeforeEach
    void threeOsdsAndOnePg() throws RefusedException {
        for (int osd = 0; osd < 3; osd++) {
            boot(osd, osd);
        }
        // The balancer would never move a pool's only PG to a new OSD.
        command(new Command.SetConfig("balancer", "off"));
        command(new Command.CreatePool("p", PoolSettings.DEFAULTS.with("pgs", "1")));
        a = pg().up().get(0);
        b = pg().up().get(1);
        c = pg().up().get(2);
    }

    @Test
    void downMemberIsDroppedOnlyWhileMinSizeRemain() {
        down(a);
        assertThat(pg()).isEqualTo(new PgState(epoch(), List.of(a, b, c), List.of(b, c), epoch(), 0));
        down(b);
        assertThat(pg().acting()).containsExactly(c, b);
        down(c);
        assertThat(pg().acting()).containsExactly(c, b);
        boot(a, a);
        assertThat(pg().acting()).containsExactly(c, b);
        boot(b, b);
        assertThat(pg().acting()).containsExactly(b, c);
        assertThat(nominate(a, pg().interval(), map().osd(a).boot())).isTrue();
        assertThat(pg().acting()).containsExactly(b, a);
    }

    @Test
    void anOsdOutsideTheActingSetCannotBeMadePrimary() {
        down(a);
        boot(a, a);
        assertThatThrownBy(() -> PgRules.ledBy(next(), pg(), a)).hasMessageStartingWith("rule 2 is broken: osd." + a);
    }

    @Test
    void anIntervalCannotFall() {
        ClusterMap older = map();
        down(a);
        assertThatThrownBy(() -> PgRules.ledBy(older, pg(), c)).hasMessageStartingWith("rule 3 is broken: ");
    }

    @Test
    void aPoolThatIsNotPausedCannotMerge() throws RefusedException {
        command(new Command.CreatePool("q", PoolSettings.DEFAULTS.with("pgs", "2")));
        command(new Command.SetPool("q", "pgs", "1"));
        commit(ReshapeRules.pair(next(), map().pool("q"), Layouts.AT_ONCE));
        assertThatThrownBy(() -> ReshapeRules.merge(next(), map().pool("q")))
                .hasMessageStartingWith("rule 10 is broken: ");
    }

    @Test
    void everyBootStartsAnIntervalAndOnlyThePrimarysEndsItsLead() {
        int created = epoch();
        boot(b, b);
        assertThat(pg()).isEqualTo(new PgState(epoch(), List.of(a, b, c), List.of(a, b, c), created, 0));
        boot(a, a);
        assertThat(pg()).isEqualTo(new PgState(epoch(), List.of(a, b, c), List.of(a, b, c), epoch(), 0));
    }

    @Test
    void staleNominationIsIgnoredAndARefusedOneEndsTheInterval() {
        down(c);
        boot(c, c);
        PgState before = pg();
        assertThat(nominate(c, before.interval() - 1, map().osd(c).boot())).isFalse();
        assertThat(pg()).isEqualTo(before);
        assertThat(nominate(c, before.interval(), map().osd(c).boot() - 1)).isFalse();
        assertThat(pg().interval()).isEqualTo(epoch());
        assertThat(pg().acting()).containsExactly(a, b);
    }

    @Test
    void onlyALiveMemberMayBeLetLead() {
        down(c);
        boot(c, c);
        commit(PgRules.letLead(next(), PG, pg().interval(), c));
        commit(PgRules.letLead(next(), PG, pg().interval() - 1, b));
        assertThat(pg().acting()).containsExactly(a, b);
        commit(PgRules.letLead(next(), PG, pg().interval(), b));
        assertThat(pg()).isEqualTo(new PgState(epoch(), List.of(a, b, c), List.of(b, a), epoch(), 0));
        down(a);
        commit(PgRules.letLead(next(), PG, pg().interval(), a));
        assertThat(pg().primary()).isEqualTo(b);
    }

    @Test
    void blankStoresLeaveThePgLostUntilTheLossIsAccepted() throws RefusedException {
        boot(a, 10);
        boot(b, 11);
        assertThat(pg().acting()).containsExactly(c);
        assertRefused(new Command.AcceptLoss("p", 0, a), Refusal.UNSAFE);
        boot(c, 12);
        assertThat(pg().acting()).isEmpty();
        command(new Command.AcceptLoss("p", 0, b));
        assertThat(pg()).isEqualTo(new PgState(epoch(), List.of(a, b, c), List.of(b), epoch(), epoch()));
    }

    @Test
    void newPoolListsDownOsdsOnlyToMakeUpMinSize() throws RefusedException {
        down(0);
        down(1);
        command(new Command.CreatePool("q", PoolSettings.DEFAULTS));
        assertThat(map().pool("q").pgs()).allSatisfy(pg -> {
            assertThat(pg.up()).hasSize(3);
            assertThat(pg.acting()).hasSize(2).startsWith(2);
        });
    }

    @Test
    void memberOutsideTheUpSetStaysUntilItsReplacementIsActing() {
        int added = 3;
        while (!pg().up().contains(added - 1) || added == 3) {
            boot(added, added);
            added++;
        }
        assertThat(pg().acting()).containsExactly(a, b, c);
        assertThat(nominate(added - 1, pg().interval(), map().osd(added - 1).boot()))
                .isTrue();
        assertThat(pg().acting()).containsExactlyInAnyOrderElementsOf(pg().up());
    }

    @Test
    void minSizeStartsAnIntervalAndOtherSettingsDoNot() throws RefusedException {
        down(a);
        down(b);
        PgState before = pg();
        command(new Command.SetPool("p", "backfill", "full"));
        command(new Command.SetConfig("recovery-rate", "1.5 MiB"));
        assertThat(pg()).isEqualTo(before);
        command(new Command.SetPool("p", "min-size", "1"));
        assertThat(pg().acting()).containsExactly(c);
        command(new Command.SetPool("p", "min-size", "2"));
        assertThat(pg().interval()).isEqualTo(epoch());
    }

    @Test
    void poolIdsAreNotUsedAgain() throws RefusedException {
        command(new Command.RemovePool("p"));
        command(new Command.CreatePool("p", PoolSettings.DEFAULTS));
        assertThat(map().pool("p").id()).isEqualTo(2);
    }

    @Test
    void aLargerSizeMayNotStopAServingPool() throws RefusedException {
        command(new Command.CreatePool("q", PoolSettings.DEFAULTS.with("size", "1")));
        assertRefused(new Command.SetPool("q", "size", "3"), Refusal.UNSAFE);
        command(new Command.SetPool("q", "size", "2"));
    }

    @Test
    void aRemovalThatOverflowsAWeightIsRefused() throws RefusedException {
        command(new Command.RemovePool("p"));
        String text = """
                device 0 osd.0
                device 1 osd.1
                device 2 osd.2
                type 0 osd
                type 1 host
                type 2 root
                host left { id -2 alg straw2 item osd.0 weight 60000000 item osd.1 weight 1 }
                host right { id -3 alg straw2 item osd.2 weight 50000000 }
                root default { id -1 alg straw2 item left weight 1 item right weight 50000000 }
                """;
        command(new Command.ImportTopology(CrushText.parse(text).topology().toBytes()));
        assertRefused(new Command.RemoveOsd(1), Refusal.INVALID);
    }

    @Test
    void badCommandsAreRefusedByKind() {
        assertRefused(new Command.CreatePool("p", PoolSettings.DEFAULTS), Refusal.INVALID);
        assertRefused(new Command.CreatePool("../q", PoolSettings.DEFAULTS), Refusal.INVALID);
        assertRefused(new Command.CreatePool("q", PoolSettings.DEFAULTS.with("size", "9")), Refusal.INVALID);
        assertRefused(
                new Command.CreatePool(
                        "q",
                        new PoolSettings(
                                3,
                                3,
                                2,
                                0,
                                0,
                                BackfillMethod.FULL,
                                4096,
                                Strategy.STRAW,
                                "replicated",
                                DeltaMode.AUTO,
                                128,
                                false,
                                PoolSettings.NO_EXTENTS)),
                Refusal.INVALID);
        assertRefused(new Command.SetPool("p", "pgs", "3"), Refusal.INVALID);
        assertRefused(new Command.SetConfig("speed", "2"), Refusal.INVALID);
        assertRefused(new Command.RemovePool("q"), Refusal.NOT_FOUND);
        assertRefused(new Command.AcceptLoss("p", 1, 0), Refusal.NOT_FOUND);
        assertRefused(new Command.AddMonitor("mon.1"), Refusal.NOT_FOUND);
    }

    /** Writes are acknowledged whenever the map allows, and each OSD's count of them must match while it is acting. */
    @Test
    void everyActingMemberHoldsEveryAcknowledgedWrite() {
        var random = new SplittableRandom(1);
        int[] held = new int[5];
        int acknowledged = 0;
        for (int step = 0; step < 3000; step++) {
            int osd = random.nextInt(held.length);
            OsdInfo info = map().osd(osd);
            int action = random.nextInt(20);
            if (info == null || (action == 0 && pg().acting().size() > 1)) {
                held[osd] = 0;
                boot(osd, random.nextLong());
            } else if (action < 5) {
                down(osd);
            } else if (action < 11) {
                boot(osd, info.store());
            } else if (map().isUp(pg().primary()) && nominate(osd, pg().interval(), info.boot())) {
                held[osd] = acknowledged;
            }
            List<Integer> acting = pg().acting();
            for (int member : acting) {
                assertThat(held[member]).isEqualTo(acknowledged);
            }
            assertThat(map().isUp(pg().primary())).isEqualTo(acting.stream().anyMatch(map()::isUp));
            if (acting.size() >= 2 && acting.stream().allMatch(map()::isUp)) {
                acknowledged++;
                acting.forEach(member -> held[member]++);
            }
        }
        assertThat(acknowledged).isGreaterThan(500);
    }

    private boolean nominate(int target, int interval, int boot) {
        var record = new RecoveryRecord(
                "p", PG, target, RecoveryRecord.Method.LOG, 0, 0, 0, 0, 0, 0, 0, 0, DeltaRecord.NONE);
        PgRules.Nomination outcome = PgRules.nominate(next(), new FromOsd.Nominate(PG, interval, target, boot, record));
        commit(outcome.map());
        return outcome.accepted();
    }

    private void boot(int osd, long store) {
        int seen = map().osd(osd) == null ? 0 : map().osd(osd).boot();
        commit(OsdRules.boot(
                next(),
                new FromOsd.Boot(
                        osd,
                        store,
                        epoch(),
                        seen,
                        new Address("h", osd),
                        "host" + osd,
                        1,
                        "",
                        map().osd(osd) == null
                                ? List.of()
                                : List.of(map().osd(osd).progress())),
                Layouts.AT_ONCE));
    }

    private void down(int osd) {
        commit(OsdRules.down(next(), osd, map().osd(osd).nonce(), "test"));
    }

    private void command(Command command) throws RefusedException {
        commit(CommandRules.apply(next(), command, map().monitors(), Layouts.AT_ONCE));
    }

    private void assertRefused(Command command, Refusal kind) {
        assertThatThrownBy(() -> command(command))
                .isInstanceOfSatisfying(
                        RefusedException.class,
                        refused -> assertThat(refused.answer().kind()).isEqualTo(kind));
    }

    /** By way of the delta and the stored bytes, which must lose nothing. */
    private void commit(ClusterMap next) {
        state = state.after(StateDecoder.change(
                StateEncoder.encode(new StateChange(MapDelta.between(map(), next), List.of(), List.of()))));
        assertThat(map()).isEqualTo(next);
        assertThat(StateDecoder.state(StateEncoder.encode(state))).isEqualTo(state);
    }

    private ClusterMap next() {
        return MapEdits.next(map());
    }

    private ClusterMap map() {
        return state.map();
    }

    private int epoch() {
        return map().epoch();
    }

    private PgState pg() {
        return map().pg(PG);
    }
}
