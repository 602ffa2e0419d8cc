package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Message;

/** The answer to a {@link StrayQuery}, if it is yes. */
public record StrayReleased(PgId pg, int interval) implements Message {}
