package io.nacre.wire;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * The records and enums that may cross the wire, each with a fixed id.
 *
 * <p>A record's components may be primitives, strings, payloads, arrays of byte, int or long, lists of any of these or of
 * registered types, registered types, and interfaces that registered types implement. Only a component marked
 * {@code @Nullable} may be null.
 */
public record Schema(Map<Integer, Class<?>> types) {
    /** Lower ids belong to the codec. */
    public static final int FIRST_ID = 32;

    public Schema {
        types = Collections.unmodifiableMap(new TreeMap<>(types));
    }

    /** Numbers the types from {@code firstId} on, so a new type goes at the end. */
    public static Schema of(int firstId, Class<?>... types) {
        if (firstId < FIRST_ID) {
            throw new IllegalArgumentException("ids start at " + FIRST_ID + ", not " + firstId);
        }
        Map<Integer, Class<?>> numbered = new TreeMap<>();
        for (int i = 0; i < types.length; i++) {
            numbered.put(firstId + i, types[i]);
        }
        return new Schema(numbered);
    }

    public Schema plus(Schema other) {
        Map<Integer, Class<?>> all = new TreeMap<>(types);
        other.types.forEach((id, type) -> {
            Class<?> earlier = all.put(id, type);
            if (earlier != null && earlier != type) {
                throw new IllegalArgumentException("id " + id + " names both " + earlier + " and " + type);
            }
        });
        return new Schema(all);
    }
}
