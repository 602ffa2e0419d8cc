package io.nacre.client;

/** Bytes that were read, with the version that they all belong to. */
@SuppressWarnings("ArrayRecordComponent")
public record ObjectData(ObjectInfo info, byte[] bytes) {}
