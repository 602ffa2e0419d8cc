package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Message;

/** The answer to a {@link ToFollower}, on the same connection. */
public record ToPrimary(PgId pg, int interval, long sessionId, FollowerMessage body) implements Message {}
