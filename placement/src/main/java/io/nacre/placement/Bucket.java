package io.nacre.placement;

import io.nacre.placement.internal.CrushNames;
import java.util.List;

/**
 * An inner node of the hierarchy: a host, a rack, a root.
 *
 * @param id negative, so that it differs from every device's
 * @param name unique among buckets and devices
 * @param type one of {@link Topology#types()}
 * @param items what the bucket holds
 */
public record Bucket(int id, String name, String type, List<Item> items) {
    /**
     * A member of a bucket.
     *
     * @param id a device's or a bucket's id
     * @param weight its share of the bucket that lists it
     */
    public record Item(int id, Weight weight) {}

    public Bucket {
        CrushNames.check("bucket name", name);
        items = List.copyOf(items);
        if (id >= 0) {
            throw new IllegalArgumentException("bucket '" + name + "' has id " + id + "; use a negative id");
        }
        if (items.stream().mapToInt(Item::id).distinct().count() < items.size()) {
            throw new IllegalArgumentException("bucket '" + name + "' lists an item twice; list each once");
        }
        if (items.stream().mapToDouble(item -> item.weight().value()).sum() > Weight.MAX.value()) {
            throw new IllegalArgumentException(
                    "bucket '" + name + "' weighs more than " + Weight.MAX_VALUE + "; scale the weights down");
        }
    }

    /** Returns the sum of the items' weights. */
    public Weight weight() {
        return new Weight(
                items.stream().mapToLong(item -> item.weight().units()).sum());
    }
}
