package io.nacre.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TopologyTest {
    private static final Topology RACKED =
            Maps.grid(2, 2).withBucket("r1", "rack", "default").withBucket("host0", "host", "r1");

    @Test
    void weightsAreCarriedUpToTheRoot() {
        Topology changed = RACKED.withWeight(0, 2.5).withoutOsd(3).withOsd(1, "host1", 4, "nvme");
        assertThat(changed.bucket("r1").orElseThrow().weight()).isEqualTo(Weight.of(2.5));
        assertThat(changed.bucket("default").orElseThrow().weight()).isEqualTo(Weight.of(7.5));
        assertThat(changed.parent(1).map(Bucket::name)).contains("host1");
        assertThat(changed.device(1)).contains(new Device(1, "osd.1", "nvme"));
    }

    @Test
    void repeatingAnEditChangesNothing() {
        assertThat(RACKED.withOsd(0, "host0", 1, "ssd").withoutOsd(99).withoutOsd(-1))
                .isEqualTo(RACKED);
    }

    @Test
    void anEditVisitsSharedBucketsOnceAndNotOnceForEachPath() {
        List<Bucket> ladder = new ArrayList<>();
        for (int id = -1; id >= -62; id--) {
            int below = -((-id - 1) / 2 * 2);
            IntStream items = below == 0 ? IntStream.of(0) : IntStream.of(below, below + 1);
            ladder.add(new Bucket(
                    id,
                    "b" + id,
                    "host",
                    items.mapToObj(item -> new Bucket.Item(item, Weight.ZERO)).toList()));
        }
        Topology topology = new Topology(List.of("osd", "host"), List.of(new Device(0, "d", "")), ladder, List.of());
        assertThat(topology.withWeight(0, 1.0 / 65_536).bucket("b-62").map(Bucket::weight))
                .contains(new Weight(1L << 30));
    }

    @Test
    void refusesBadEdits() {
        assertThatThrownBy(() -> RACKED.withBucket("r1", "rack", "host0")).hasMessageContaining("loops");
        assertThatThrownBy(() -> RACKED.withOsd(9, "default", 1, "")).hasMessageContaining("not a host");
        assertThatThrownBy(() -> RACKED.withOsd(9, "a\u001b b", 1, "")).hasMessageContaining("'a\\u001b b'");
        assertThatThrownBy(() -> RACKED.withWeight(0, Double.NaN)).hasMessageContaining("out of range");
        assertThatThrownBy(() -> RACKED.withWeight(9, 1)).hasMessageContaining("add it first");
        assertThatThrownBy(() -> RACKED.withRule(Rule.spread(1, "r", "default", "rak", "")))
                .hasMessageContaining("did you mean 'rack'?");
    }

    @Test
    void bytesReadBack() {
        assertThat(Topology.fromBytes(RACKED.toBytes())).isEqualTo(RACKED);
    }

    @Test
    void refusesBytesThatAreCutShortTooLongOrNewer() {
        byte[] bytes = RACKED.toBytes();
        IntStream.rangeClosed(0, bytes.length + 1)
                .filter(length -> length != bytes.length)
                .forEach(length -> assertThatThrownBy(() -> Topology.fromBytes(Arrays.copyOf(bytes, length)))
                        .isInstanceOf(IllegalArgumentException.class)
                        .hasMessageContaining("damaged"));
        bytes[0] = 2;
        assertThatThrownBy(() -> Topology.fromBytes(bytes)).hasMessageContaining("format 2");
    }
}
