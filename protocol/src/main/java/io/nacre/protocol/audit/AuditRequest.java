package io.nacre.protocol.audit;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Message;
import java.util.List;

/** What the leading monitor asks of the OSD that leads some PGs. It is sent once, so a mark is placed at most once. */
public sealed interface AuditRequest extends Message {
    /** Asks the primary to put a mark in the repop stream of each PG. Every member reports when it reaches the mark. */
    record Inquiry(long audit, List<Mark> marks) implements AuditRequest {}

    /** {@code number} is unique in its audit, and is all that a report carries to say what it is about. */
    record Mark(int number, PgId pg, int interval, AuditTopic topic) {}

    /** Has the spans compared and repaired. It is not answered: the next audit shows the effect. */
    record Repair(PgId pg, int interval, List<Span> spans) implements AuditRequest {}
}
