package io.nacre.osd.store;

/** An object in a listing. */
public record ListedObject(ObjectName name, ObjectMeta meta, long digest) {}
