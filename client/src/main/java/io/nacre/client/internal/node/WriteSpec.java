package io.nacre.client.internal.node;

import io.nacre.protocol.object.Version;
import org.jspecify.annotations.Nullable;

/**
 * All of a write but its bytes.
 *
 * @param offset a position, {@link WriteOp#REPLACE} or {@link WriteOp#APPEND}
 */
@SuppressWarnings("ArrayRecordComponent")
public record WriteSpec(
        ObjectKey key,
        long offset,
        byte[] metadata,
        @Nullable Version ifVersion) {}
