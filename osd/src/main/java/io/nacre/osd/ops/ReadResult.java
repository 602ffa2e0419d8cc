package io.nacre.osd.ops;

import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.RangeRead;
import io.nacre.protocol.object.Outcome;
import io.nacre.wire.Payload;
import java.util.function.Function;

/** The answer to a read, which may have to wait for the disk. It shows the store as it was when the read came. */
public sealed interface ReadResult {
    /** Call it once, and for {@link Fetching} only when that is done. */
    Outcome outcome();

    record Ready(Outcome outcome) implements ReadResult {}

    record Fetching(ObjectMeta meta, RangeRead range, Function<DamageException, Outcome> onDamage)
            implements ReadResult {
        @Override
        public Outcome outcome() {
            try {
                Payload data = range.bytes();
                return found(meta, data, data.crc32c());
            } catch (DamageException e) {
                return onDamage.apply(e);
            }
        }
    }

    static Outcome found(ObjectMeta meta, Payload data, int partCrc) {
        return new Outcome.Found(
                meta.version(), meta.size(), meta.crc(), meta.metadata(), meta.system(), data, partCrc);
    }
}
