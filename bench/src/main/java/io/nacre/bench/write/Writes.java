package io.nacre.bench.write;

import io.nacre.bench.rig.Dataset;
import io.nacre.bench.rig.Rig;
import io.nacre.bench.rig.Window;
import io.nacre.client.AsyncNacreClient;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/** The load of every write benchmark. */
final class Writes {
    private Writes() {}

    /** {@code onDone} gets each write's latency in nanoseconds. */
    static void keepInFlight(Rig rig, int inFlight, IntStream indexes, LongConsumer onDone) {
        AsyncNacreClient client = rig.cluster().client().async();
        Window window = new Window(inFlight);
        indexes.forEach(index -> {
            byte[] bytes = rig.data().advance(index);
            window.submit(() -> client.put(Rig.POOL, Dataset.name(index), bytes), onDone);
        });
        window.drain();
    }
}
