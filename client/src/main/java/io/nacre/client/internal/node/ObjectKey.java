package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.merkle.Digests;
import io.nacre.protocol.object.Limits;

/** An object's pool and its valid name, with the name's hash. */
public record ObjectKey(String pool, String name, long hash) {
    /** Throws {@link NacreException.InvalidInput} for a name that no object can have. */
    public static ObjectKey of(String pool, String name) {
        byte[] utf8 = Utf8.encode(name, "an object's name");
        if (utf8.length == 0 || utf8.length > Limits.MAX_NAME_BYTES) {
            throw new NacreException.InvalidInput("an object's name takes 1 to %d bytes of UTF-8, and this one has %d"
                    .formatted(Limits.MAX_NAME_BYTES, utf8.length));
        }
        return new ObjectKey(pool, name, Digests.nameHash(utf8));
    }

    @Override
    public String toString() {
        return "'" + name + "' in pool '" + pool + "'";
    }
}
