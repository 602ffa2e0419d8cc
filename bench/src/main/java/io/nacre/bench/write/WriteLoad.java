package io.nacre.bench.write;

import io.nacre.bench.testbed.Dataset;
import io.nacre.bench.testbed.InFlightWindow;
import io.nacre.bench.testbed.Testbed;
import io.nacre.client.AsyncNacreClient;
import java.util.PrimitiveIterator;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/** The load of every write benchmark. */
final class WriteLoad {
    static final int IN_FLIGHT = 32;

    private WriteLoad() {}

    /** Returns how many it wrote. {@code onDone} gets each write's latency in nanoseconds. */
    static int keepInFlight(Testbed testbed, int inFlight, IntStream indexes, LongConsumer onDone) {
        AsyncNacreClient client = testbed.cluster().client().async();
        InFlightWindow window = new InFlightWindow(inFlight);
        int count = 0;
        for (PrimitiveIterator.OfInt each = indexes.iterator(); each.hasNext(); count++) {
            int index = each.nextInt();
            byte[] bytes = testbed.data().advance(index);
            window.submit(() -> client.put(Testbed.POOL, Dataset.name(index), bytes), onDone);
        }
        window.drain();
        return count;
    }
}
