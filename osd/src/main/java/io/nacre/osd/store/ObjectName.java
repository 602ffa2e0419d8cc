package io.nacre.osd.store;

import io.nacre.merkle.Digests;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An object's name in UTF-8, with its hash. Names sort as their keys do. */
public final class ObjectName implements Comparable<ObjectName> {
    private final byte[] bytes;
    private final long hash;

    ObjectName(byte[] bytes, long hash) {
        this.bytes = bytes;
        this.hash = hash;
    }

    public static ObjectName of(byte[] utf8) {
        return new ObjectName(utf8, Digests.nameHash(utf8));
    }

    public static ObjectName of(String name) {
        return of(name.getBytes(StandardCharsets.UTF_8));
    }

    public byte[] bytes() {
        return bytes;
    }

    public long hash() {
        return hash;
    }

    public String text() {
        return new String(bytes, StandardCharsets.UTF_8);
    }

    @Override
    public int compareTo(ObjectName other) {
        return hash != other.hash ? Long.compareUnsigned(hash, other.hash) : Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ObjectName name && Arrays.equals(bytes, name.bytes);
    }

    @Override
    public int hashCode() {
        return Long.hashCode(hash);
    }

    /** Quoted, and without control characters, so that a name cannot forge a log line. */
    @Override
    public String toString() {
        return "'" + text().replaceAll("\\p{Cc}", "?") + "'";
    }
}
