package io.nacre.bench.write;

import io.nacre.bench.rig.Dataset;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.Window;
import io.nacre.client.AsyncNacreClient;
import java.util.PrimitiveIterator;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/** The load of every write benchmark. */
final class Writes {
    static final int IN_FLIGHT = 32;

    private Writes() {}

    /** Returns how many it wrote. {@code onDone} gets each write's latency in nanoseconds. */
    static int keepInFlight(Rig rig, int inFlight, IntStream indexes, LongConsumer onDone) {
        AsyncNacreClient client = rig.cluster().client().async();
        Window window = new Window(inFlight);
        int count = 0;
        for (PrimitiveIterator.OfInt each = indexes.iterator(); each.hasNext(); count++) {
            int index = each.nextInt();
            byte[] bytes = rig.data().advance(index);
            window.submit(() -> client.put(Rig.POOL, Dataset.name(index), bytes), onDone);
        }
        window.drain();
        return count;
    }
}
