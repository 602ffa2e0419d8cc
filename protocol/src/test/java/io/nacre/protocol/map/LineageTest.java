package io.nacre.protocol.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class LineageTest {
    private static ClusterMap next(ClusterMap map, long leadership) {
        int epoch = map.epoch() + 1;
        List<Lineage.Leadership> added = map.position().leadership() == leadership
                ? List.of()
                : List.of(new Lineage.Leadership(leadership, epoch));
        return new MapDelta(
                        map.position(),
                        epoch,
                        0,
                        added,
                        0,
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        null,
                        List.of())
                .applyTo(map);
    }

    @Test
    void aLargerEpochOnAnotherBranchIsNoSuccessor() {
        ClusterMap backup = next(ClusterMap.empty(1, 1), 10);
        ClusterMap stored = next(backup, 10);
        ClusterMap restored = next(next(backup, 20), 20);

        assertThat(next(stored, 30).succeeds(stored.position())).isTrue();
        assertThat(restored.succeeds(backup.position())).isTrue();
        assertThat(restored.succeeds(stored.position())).isFalse();
        assertThat(backup.succeeds(stored.position())).isFalse();
    }

    @Test
    void nothingIsProvedOfAMapFromBeforeTheBound() {
        ClusterMap upgraded = ClusterMap.empty(1, 1);
        ClusterMap first = next(upgraded, 1);
        ClusterMap map = first;
        for (int leadership = 2; leadership < Lineage.MAX_LEADERSHIPS; leadership++) {
            map = next(map, leadership);
        }
        assertThat(map.succeeds(upgraded.position())).isTrue();

        map = next(next(map, -1), -2);
        assertThat(map.lineage().leaderships()).hasSize(Lineage.MAX_LEADERSHIPS);
        assertThat(map.succeeds(first.position())).isFalse();
        assertThat(map.succeeds(upgraded.position())).isFalse();
        assertThat(map.succeeds(MapPosition.NONE)).isTrue();
    }
}
