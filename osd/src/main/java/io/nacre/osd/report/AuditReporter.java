package io.nacre.osd.report;

import io.nacre.merkle.MerkleTree;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.audit.AuditReport;
import io.nacre.protocol.audit.AuditTopic;
import io.nacre.protocol.audit.Span;
import java.util.ArrayList;
import java.util.List;

/** Describes a copy as it stands. Called at a mark, which every member meets at the same version. */
public final class AuditReporter {
    private final AuditOutbox outbox;
    private final int pageObjects;

    public AuditReporter(AuditOutbox outbox, int pageObjects) {
        this.outbox = outbox;
        this.pageObjects = pageObjects;
    }

    public void report(PgStore store, PrimaryMessage.Mark mark) {
        outbox.add(mark.audit(), describe(store, mark.number(), mark.topic()));
    }

    private AuditReport describe(PgStore store, int mark, AuditTopic topic) {
        MerkleTree tree = store.tree().nodes();
        if (topic instanceof AuditTopic.Buckets buckets) {
            return buckets.level() > tree.height()
                    ? new AuditReport.Declined(mark)
                    : new AuditReport.Buckets(mark, tree.descendants(0, new int[] {0}, buckets.level()));
        }
        if (topic instanceof AuditTopic.Listing listing) {
            return list(store, mark, listing.spans());
        }
        return new AuditReport.Root(mark, tree.root(), store.totalsAreExact() ? store.objects() : -1, tree.height());
    }

    private AuditReport list(PgStore store, int mark, List<Span> spans) {
        List<ListedObject> objects = new ArrayList<>();
        long last = 0;
        try (MetaCursor cursor = store.list(HashRange.of(store.pg()))) {
            for (Span span : spans) {
                last = cursor.list(new HashRange(span.first(), span.last()), pageObjects - objects.size(), objects);
                if (objects.size() >= pageObjects) {
                    break;
                }
            }
        }
        return new AuditReport.Listing(
                mark,
                last,
                objects.stream().map(object -> object.name().bytes()).toList(),
                objects.stream().mapToLong(ListedObject::digest).toArray());
    }
}
