package io.nacre.protocol.audit;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Message;
import java.util.List;

/** What the leading monitor asks of the OSD that leads some PGs. It is sent once, so a mark is placed at most once. */
public sealed interface ToPrimaries extends Message {
    /** Has a mark put in the repop stream of each PG. */
    record Inquiry(long round, List<Mark> marks) implements ToPrimaries {}

    /** {@code number} is unique in its round, and is all that a report carries to say what it is about. */
    record Mark(int number, PgId pg, int interval, Topic topic) {}

    /** Has the spans compared and repaired. It is not answered: the next round shows the effect. */
    record Repair(PgId pg, int interval, List<Span> spans) implements ToPrimaries {}
}
