package io.nacre.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlacerTest {
    private static final Topology TEN_BY_TEN = Maps.grid(10, 10);

    private static List<List<Integer>> place(Topology topology, Strategy strategy, Integer... out) {
        return Maps.placeAll(topology.placer("replicated", strategy, 3, Set.of(out)), 4096);
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void threeHostsAllGetEveryPgHoweverUneven(Strategy strategy) {
        Topology topology = Topology.initial()
                .withOsd(0, "a", 0.00001, "")
                .withOsd(1, "b", 1, "")
                .withOsd(2, "c", 100, "");
        assertThat(Maps.counts(place(topology, strategy))).isEqualTo(Map.of(0, 4096, 1, 4096, 2, 4096));
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void replicasAreOnDistinctHosts(Strategy strategy) {
        assertThat(place(TEN_BY_TEN, strategy))
                .allMatch(osds -> osds.stream().map(osd -> osd / 10).distinct().count() == 3);
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void oneChildOfASplitStaysPut(Strategy strategy) {
        Placer placer = TEN_BY_TEN.placer("replicated", strategy, 3, Set.of());
        for (int pgCount = 1; pgCount <= 64; pgCount *= 2) {
            for (int pg = 0; pg < pgCount; pg++) {
                assertThat(placer.place(7, 2 * pg, 2 * pgCount)).isEqualTo(placer.place(7, pg, pgCount));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void sharesFollowWeights(Strategy strategy) {
        Topology topology = Topology.initial()
                .withOsd(0, "a", 10, "")
                .withOsd(1, "a", 20, "")
                .withOsd(2, "b", 50, "")
                .withOsd(3, "b", 0, "");
        Map<Integer, Integer> counts = Maps.counts(Maps.placeAll(topology.placer("0", strategy, 1, Set.of()), 65_536));
        assertThat(counts).containsOnlyKeys(0, 1, 2);
        counts.forEach((osd, count) ->
                assertThat(count / (65_536 * topology.weight(osd).value() / 80)).isBetween(0.95, 1.05));
    }

    @Test
    void aChangeMovesDataOnlyToOrFromTheChangedOsd() {
        List<List<Integer>> before = place(TEN_BY_TEN, Strategy.STRAW);
        assertThat(Maps.arrivals(before, place(TEN_BY_TEN.withOsd(100, "host0", 1, ""), Strategy.STRAW)))
                .containsOnly(100);
        List<List<Integer>> out = place(TEN_BY_TEN, Strategy.STRAW, 5);
        assertThat(Maps.arrivals(out, before)).containsOnly(5);
        assertThat(out).isEqualTo(place(TEN_BY_TEN.withoutOsd(5), Strategy.STRAW));
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void placesWhatItCanOnTooFewHosts(Strategy strategy) {
        assertThat(place(Topology.initial(), strategy)).containsOnly(List.of());
        assertThat(place(Maps.grid(3, 1), strategy, 1)).containsOnly(List.of(0, 2), List.of(2, 0));
    }

    @Test
    void refusesBadArguments() {
        Placer placer = Maps.straw(TEN_BY_TEN, 3);
        assertThatThrownBy(() -> placer.place(1, 0, 12)).hasMessageContaining("power of two");
        assertThatThrownBy(() -> placer.place(1, 8, 8)).hasMessageContaining("0 to 7");
        assertThatThrownBy(() -> Maps.straw(TEN_BY_TEN, 0)).hasMessageContaining("1 to 64");
        assertThatThrownBy(() -> TEN_BY_TEN.requireRule("replicate")).hasMessageContaining("mean 'replicated'?");
    }
}
