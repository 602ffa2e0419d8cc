package io.nacre.tools.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutageChangesTest {
    private static Map<String, SampleObject> objects(int count) {
        Map<String, SampleObject> objects = new TreeMap<>();
        IntStream.range(0, count).forEach(i -> objects.put("added/" + i, new SampleObject.Generated(i)));
        return objects;
    }

    @Test
    void touchesOnePercentAndNoObjectTwice() {
        Map<String, SampleObject> before = objects(3000);
        OutageChanges outage = OutageChanges.of(before);
        assertThat(outage.changed()).hasSize(10);
        assertThat(outage.deleted())
                .hasSize(10)
                .doesNotContainAnyElementsOf(outage.changed().keySet());
        assertThat(outage.added().keySet()).hasSize(10).doesNotContainAnyElementsOf(before.keySet());
    }

    @Test
    void alwaysLeavesSomethingToHeal() {
        assertThat(OutageChanges.of(objects(0)).applyTo(objects(0))).hasSize(1);
        assertThat(OutageChanges.of(objects(1)).applyTo(objects(1))).hasSize(2);
    }
}
