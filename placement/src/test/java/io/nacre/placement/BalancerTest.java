package io.nacre.placement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BalancerTest {
    private static final Topology TEN_BY_TEN = Maps.grid(10, 10);
    private static final List<List<Integer>> BALANCED = balanced(Maps.straw(TEN_BY_TEN, 3), 4096, List.of());

    private static List<List<Integer>> balanced(Placer placer, int pgCount, List<List<Integer>> previous) {
        Map<Integer, List<Integer>> exceptions = placer.balance(1, pgCount, previous);
        return IntStream.range(0, pgCount)
                .mapToObj(pg -> exceptions.getOrDefault(pg, placer.place(1, pg, pgCount)))
                .toList();
    }

    private static void assertEven(List<List<Integer>> pgs, int osds) {
        double mean = 3.0 * pgs.size() / osds;
        assertThat(Maps.counts(pgs).values()).hasSize(osds).allMatch(count -> Math.abs(count - mean) < 1);
        assertThat(pgs)
                .allMatch(
                        pg -> pg.stream().map(osd -> osd % 100 / 10).distinct().count() == 3);
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void everyOsdIsWithinOneReplicaOfTheMean(Strategy strategy) {
        assertEven(balanced(TEN_BY_TEN.placer("replicated", strategy, 3, Set.of()), 4096, List.of()), 100);
    }

    @Test
    void addingAnOsdMovesOnlyWhatItReceives() {
        List<List<Integer>> after = balanced(Maps.straw(TEN_BY_TEN.withOsd(100, "host0", 1, ""), 3), 4096, BALANCED);
        assertEven(after, 101);
        assertThat(Maps.arrivals(BALANCED, after)).containsOnly(100);
    }

    @Test
    void anOsdThatGoesOutAndInGetsMostOfItsOwnPgsBack() {
        List<List<Integer>> out = balanced(Maps.straw(TEN_BY_TEN, 3, 7), 4096, BALANCED);
        assertEven(out, 99);
        assertThat(Maps.arrivals(BALANCED, out)).hasSizeLessThan(135);
        List<List<Integer>> back = balanced(Maps.straw(TEN_BY_TEN, 3), 4096, out);
        assertEven(back, 100);
        assertThat(Maps.arrivals(BALANCED, back).stream().filter(osd -> osd == 7))
                .hasSizeLessThan(60);
    }

    @Test
    void aSplitLeavesNearlyEverythingInPlace() {
        List<List<Integer>> after = balanced(Maps.straw(TEN_BY_TEN, 3), 8192, BALANCED);
        assertEven(after, 100);
        List<List<Integer>> inherited =
                IntStream.range(0, 8192).mapToObj(pg -> BALANCED.get(pg / 2)).toList();
        assertThat(Maps.arrivals(inherited, after)).hasSizeLessThan(50);
        assertEven(balanced(Maps.straw(TEN_BY_TEN, 3), 4096, after), 100);
    }

    @Test
    void balancesInsideHostsWhenTheHostsCannotBe() {
        Topology topology = Maps.grid(3, 1).withOsd(3, "host0", 3, "");
        assertThat(Maps.counts(balanced(Maps.straw(topology, 3), 256, List.of())))
                .isEqualTo(Map.of(0, 64, 1, 256, 2, 256, 3, 192));
    }

    @Property(tries = 100, seed = "1")
    void keepsToTheRuleFromAnyStartAndThenRests(@ForAll long seed) {
        Random random = new Random(seed);
        Topology topology = Topology.initial();
        int[] hosts = random.ints(4 + random.nextInt(16), 0, 6).toArray();
        for (int osd = 0; osd < hosts.length; osd++) {
            topology = topology.withOsd(osd, "h" + hosts[osd], 1 + random.nextInt(4), osd % 2 == 0 ? "ssd" : "hdd");
        }
        int shape = random.nextInt(3);
        List<String> rules = List.of(
                "take default; chooseleaf firstn 0 type host; emit",
                "take default; choose firstn 2 type host; choose indep 2 type osd; emit",
                "take default class ssd; chooseleaf firstn 1 type host; emit;"
                        + " take default class hdd; chooseleaf firstn -1 type host; emit");
        Strategy strategy = random.nextBoolean() ? Strategy.STRAW : Strategy.RING;
        Placer placer = Maps.withSteps(topology, rules.get(shape)).placer("r", strategy, 3, Set.of(1));
        List<List<Integer>> start = IntStream.range(0, 32)
                .mapToObj(pg -> random.ints(random.nextInt(5), 0, 22).boxed().toList())
                .toList();

        List<List<Integer>> pgs = balanced(placer, 32, start);

        for (int pg = 0; pg < 32; pg++) {
            List<Integer> osds = pgs.get(pg);
            assertThat(osds).doesNotHaveDuplicates().doesNotContain(1);
            assertThat(osds).hasSizeBetween(placer.place(1, pg, 32).size(), 3);
            List<Integer> domains = osds.stream().map(osd -> hosts[osd]).toList();
            switch (shape) {
                case 0 -> assertThat(domains).doesNotHaveDuplicates();
                case 1 -> {
                    assertThat(Set.copyOf(domains)).hasSizeLessThanOrEqualTo(2);
                    assertThat(domains).allMatch(host -> Collections.frequency(domains, host) <= 2);
                }
                default -> {
                    assertThat(osds.get(0)).isEven();
                    assertThat(osds.subList(1, osds.size())).allMatch(osd -> osd % 2 == 1);
                    assertThat(domains.subList(1, osds.size())).doesNotHaveDuplicates();
                }
            }
        }
        assertThat(Maps.arrivals(pgs, balanced(placer, 32, pgs))).isEmpty();
    }
}
