package io.nacre.client;

import java.util.Map;

/**
 * One version of an object, without its bytes.
 *
 * @param crc32c of all its bytes, as {@link java.util.zip.CRC32C} computes it
 * @param metadata the user's own, in key order
 */
public record ObjectInfo(String name, long size, ObjectVersion version, int crc32c, Map<String, String> metadata) {}
