package io.nacre.protocol.object;

import io.nacre.wire.Message;

/**
 * The answer to the request with this sequence number.
 *
 * @param committed the counter of the PG's last acknowledged write, or 0 if the sender does not serve the PG
 */
public record Reply(long sequence, long committed, Outcome outcome) implements Message {}
