package io.nacre.protocol.object;

/**
 * How a write ended. The PG log keeps it, for retries.
 *
 * @param version the write's version; that of the object too, if it made or changed one
 * @param size the object's size after the write
 * @param crc the object's CRC32C after the write
 */
public record WriteResult(Status status, Version version, long size, int crc) {}
