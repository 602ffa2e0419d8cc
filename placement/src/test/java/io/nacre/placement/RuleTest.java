package io.nacre.placement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RuleTest {
    private static Placer placer(Topology topology, String steps) {
        return Maps.withSteps(topology, steps).placer("r", Strategy.STRAW, 3, Set.of());
    }

    @Test
    void nestedChoicesFillOneBucketBeforeTheNext() {
        Placer placer =
                placer(Maps.grid(4, 3), "take default; choose indep 2 type host; choose indep 2 type osd; emit");
        assertThat(placer.shortfall()).isEmpty();
        assertThat(Maps.placeAll(placer, 256))
                .allMatch(osds -> osds.get(0) / 3 == osds.get(1) / 3 && osds.get(0) / 3 != osds.get(2) / 3);
    }

    @Test
    void aNegativeCountLeavesRoomForAnotherClass() {
        Placer placer = placer(
                Maps.grid(4, 2),
                "take default class ssd; chooseleaf firstn 1 type host; emit;"
                        + " take default class hdd; chooseleaf firstn -1 type host; emit");
        assertThat(placer.shortfall()).isEmpty();
        assertThat(Maps.placeAll(placer, 256).stream()
                        .map(osds -> osds.stream().map(osd -> osd % 2).toList()))
                .containsOnly(List.of(0, 1, 1));
    }

    @Test
    void overlappingTakesNeverRepeatAnOsd() {
        Placer placer = placer(
                Maps.grid(2, 1),
                "take host0; choose firstn 1 type osd; emit; take default; chooseleaf firstn 0 type host; emit");
        assertThat(Maps.placeAll(placer, 16)).containsOnly(List.of(0, 1));
        assertThat(placer.shortfall().orElseThrow()).contains("2 of 3", "compete");
    }

    @Test
    void aBucketsOwnWeightScalesItsDevices() {
        String text = CrushText.format(Maps.grid(2, 1)).replace("host1 weight 1.0", "host1 weight 3.0");
        Placer placer = Maps.straw(CrushText.parse(text).topology(), 1);
        assertThat(Maps.counts(Maps.placeAll(placer, 4096)).get(1)).isBetween(2972, 3172);
    }

    @Test
    void saysWhyItCannotPlaceEnough() {
        assertThat(Maps.straw(Maps.grid(3, 1), 3, 0).shortfall())
                .contains("rule 'replicated' can be sure of only 2 of 3 replicas: it needs 3 of type host under"
                        + " 'default' and finds 2, counting only OSDs that are in and weigh more than 0; add more,"
                        + " or use fewer replicas");
        assertThat(why(Maps.grid(4, 1), "take default; chooseleaf firstn -1 type host; emit"))
                .contains("ask for only 2");
        assertThat(why(Maps.grid(4, 1), "take default class nvme; chooseleaf firstn 0 type host; emit"))
                .contains("0 of 3", "have class nvme");
        assertThat(why(Maps.grid(4, 1), "take default; chooseleaf firstn 0 type rack; emit"))
                .contains("type rack under 'default' and finds 0");
        assertThat(why(
                        Maps.grid(3, 2).withoutOsd(0).withoutOsd(2),
                        "take default; choose firstn 2 type host; choose firstn 2 type osd; emit"))
                .contains("2 of type osd under the host of osd.1 and finds 1");
    }

    private static String why(Topology topology, String steps) {
        return placer(topology, steps).shortfall().orElseThrow();
    }
}
