package io.nacre.osd.store;

/** An object in a listing. */
public record Listed(ObjectName name, ObjectMeta meta, long digest) {}
