package io.nacre.client;

/** Says that every replica in service has synced a write, and gives the object's state after it. */
public record Receipt(ObjectVersion version, long size, int crc32c) {}
