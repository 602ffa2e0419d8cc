package io.nacre.osd.store;

import org.jspecify.annotations.Nullable;

/**
 * An object as one OSD sends it to another.
 *
 * @param meta an encoded {@link ObjectMeta}, or null if the object does not exist
 * @param body a small object's data, or a large one's {@link Manifest}
 */
@SuppressWarnings("ArrayRecordComponent")
public record ObjectState(byte[] name, byte @Nullable [] meta, byte[] body) {
    public int bytes() {
        return name.length + (meta == null ? 0 : meta.length) + body.length;
    }
}
