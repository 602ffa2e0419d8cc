package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Message;

/** Asks a PG's primary whether a copy that knows of this acknowledged write may be removed. */
public record StrayQuery(PgId pg, int interval, int osd, Version acknowledged) implements Message {}
