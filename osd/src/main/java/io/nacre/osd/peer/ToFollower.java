package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Message;

/**
 * From a PG's primary to a member or a recovery target. It counts only in its interval, and only in the session that the
 * last {@link PrimaryMessage.Query} opened, so nothing from a broken connection can slip in behind a newer one.
 */
public record ToFollower(PgId pg, int interval, long sessionId, PrimaryMessage body) implements Message {}
