package io.nacre.tools.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutageTest {
    private static Map<String, Sample> objects(int count) {
        Map<String, Sample> objects = new TreeMap<>();
        IntStream.range(0, count).forEach(i -> objects.put("added/" + i, new Sample.Generated(i)));
        return objects;
    }

    @Test
    void touchesOnePercentAndNoObjectTwice() {
        Map<String, Sample> before = objects(3000);
        Outage outage = Outage.of(before);
        assertThat(outage.changed()).hasSize(10);
        assertThat(outage.deleted())
                .hasSize(10)
                .doesNotContainAnyElementsOf(outage.changed().keySet());
        assertThat(outage.added().keySet()).hasSize(10).doesNotContainAnyElementsOf(before.keySet());
    }

    @Test
    void alwaysLeavesSomethingToHeal() {
        assertThat(Outage.of(objects(0)).applyTo(objects(0))).hasSize(1);
        assertThat(Outage.of(objects(1)).applyTo(objects(1))).hasSize(2);
    }
}
