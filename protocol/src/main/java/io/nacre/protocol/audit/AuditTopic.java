package io.nacre.protocol.audit;

import java.util.List;

/** What each member is to report at a mark. */
public sealed interface AuditTopic {
    record Root() implements AuditTopic {}

    /** One level of the tree. */
    record Buckets(int level) implements AuditTopic {}

    /** The objects in these ascending spans, or as many as fit a page. */
    record Listing(List<Span> spans) implements AuditTopic {}
}
