package io.nacre.storage;

import java.nio.file.Path;

/**
 * A call into RocksDB or the file system that has not returned yet. In a healthy store it is microseconds old.
 *
 * @param operation fits "cannot ... DIRECTORY": "sync", "write to", "read", "flush to", "measure" or "inspect"
 * @param directory on the device that the call most likely waits for
 * @param nanos how long it has taken so far
 */
public record PendingCall(String operation, Path directory, long nanos) {}
