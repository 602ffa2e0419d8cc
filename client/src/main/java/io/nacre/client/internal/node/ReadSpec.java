package io.nacre.client.internal.node;

import io.nacre.protocol.object.Version;
import org.jspecify.annotations.Nullable;

/** A read of at most {@code length} bytes. */
public record ReadSpec(
        ObjectKey key, long offset, long length, @Nullable Version ifVersion) {
    public static ReadSpec whole(ObjectKey key) {
        return new ReadSpec(key, 0, Long.MAX_VALUE, null);
    }
}
