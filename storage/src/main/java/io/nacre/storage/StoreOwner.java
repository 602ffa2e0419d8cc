package io.nacre.storage;

import java.util.function.Consumer;

/**
 * Who opens a store for writing.
 *
 * @param name goes into the labels, for messages; empty keeps the name that they have
 * @param check reads the store as it would open, and throws if it is somebody else's
 */
public record StoreOwner(String name, Consumer<KeyValueStore> check) {
    /** For a tool, which takes any store. */
    public static final StoreOwner ANY = new StoreOwner("", store -> {});
}
