package io.nacre.tools.objects;

import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Text;

/**
 * The result of an import or an export.
 *
 * @param failed how many objects were left out
 */
public record TransferResult(long objects, long bytes, long failed, double seconds) {
    /** Adds up a transfer as it goes. */
    public static final class Meter {
        private final long startNanos = System.nanoTime();
        private long objects;
        private long bytes;

        public void add(long size) {
            objects++;
            bytes += size;
        }

        public void report(Output out, String verb, FailureCounter failures) {
            TransferResult transfer =
                    new TransferResult(objects, bytes, failures.count(), (System.nanoTime() - startNanos) / 1e9);
            out.result(
                    transfer,
                    "%s %s, %s, in %s"
                            .formatted(
                                    verb,
                                    Text.count(objects, "object"),
                                    Text.bytes(bytes),
                                    Text.seconds(transfer.seconds())));
            failures.finish("object", "not " + verb);
        }
    }
}
