package io.nacre.placement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Existing clusters depend on these values: a failure here means that an upgrade would misplace their data. */
class GoldenTest {
    private static List<List<Integer>> place(Strategy strategy, int pgCount) {
        Topology topology = Topology.initial();
        for (int osd = 0; osd < 12; osd++) {
            topology = topology.withOsd(osd, "host" + osd / 3, 1 + osd % 4 * 0.5, "");
        }
        return Maps.placeAll(topology.placer("replicated", strategy, 3, Set.of()), pgCount);
    }

    @Test
    void straw() {
        assertThat(place(Strategy.STRAW, 4)).hasToString("[[5, 9, 0], [6, 10, 5], [11, 3, 1], [4, 1, 6]]");
        assertThat(place(Strategy.STRAW, 4096).hashCode()).isEqualTo(-1798965815);
    }

    @Test
    void ring() {
        assertThat(place(Strategy.RING, 4)).hasToString("[[3, 10, 6], [3, 7, 1], [1, 5, 10], [10, 0, 5]]");
        assertThat(place(Strategy.RING, 4096).hashCode()).isEqualTo(-1488693872);
    }

    @Test
    void bytes() {
        String types = "0a066f736408686f7374087261636b06726f7708726f6f74";
        String devices = "02000a6f73642e3006737364";
        String buckets = "04010e64656661756c7408726f6f74020380800803026108686f73740200808008";
        String rules = "0200147265706c69636174656406000e64656661756c7400050008686f737401";
        assertThat(HexFormat.of()
                        .formatHex(Topology.initial().withOsd(0, "a", 1, "ssd").toBytes()))
                .isEqualTo("01" + types + devices + buckets + rules);
    }
}
