package io.nacre.protocol.object;

/** Names a request through all its retries. {@code client} is random. */
public record RequestId(long client, long sequence) {}
