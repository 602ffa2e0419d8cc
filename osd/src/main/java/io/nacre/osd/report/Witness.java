package io.nacre.osd.report;

import io.nacre.merkle.MerkleTree;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.peer.Order;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.Listed;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.audit.Report;
import io.nacre.protocol.audit.Span;
import io.nacre.protocol.audit.Topic;
import java.util.ArrayList;
import java.util.List;

/** Describes a copy as it stands. Called at a mark, which every member meets at the same version. */
public final class Witness {
    private Witness() {}

    public static void testify(OsdContext osd, PgStore store, Order.Mark mark) {
        osd.hashReports()
                .add(
                        mark.round(),
                        report(store, mark.number(), mark.topic(), osd.tuning().sliceObjects()));
    }

    private static Report report(PgStore store, int mark, Topic topic, int pageObjects) {
        MerkleTree tree = store.tree().nodes();
        if (topic instanceof Topic.Buckets buckets) {
            return buckets.level() > tree.height()
                    ? new Report.Declined(mark)
                    : new Report.Buckets(mark, tree.descendants(0, new int[] {0}, buckets.level()));
        }
        if (topic instanceof Topic.Listing listing) {
            return list(store, mark, listing.spans(), pageObjects);
        }
        return new Report.Root(mark, tree.root(), store.totalsAreExact() ? store.objects() : -1, tree.height());
    }

    private static Report list(PgStore store, int mark, List<Span> spans, int pageObjects) {
        List<Listed> objects = new ArrayList<>();
        long last = 0;
        try (MetaCursor cursor = store.list(HashRange.of(store.pg()))) {
            for (Span span : spans) {
                last = cursor.list(new HashRange(span.first(), span.last()), pageObjects - objects.size(), objects);
                if (objects.size() >= pageObjects) {
                    break;
                }
            }
        }
        return new Report.Listing(
                mark,
                last,
                objects.stream().map(object -> object.name().bytes()).toList(),
                objects.stream().mapToLong(Listed::digest).toArray());
    }
}
