package io.nacre.monitor.audit;

import io.nacre.merkle.Digests;
import io.nacre.protocol.audit.AuditReport;
import io.nacre.protocol.audit.AuditTopic;
import io.nacre.protocol.audit.Span;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.AuditResult;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** One PG's part of an audit: roots, then buckets if those differ, then the objects of the buckets that differ. */
final class PgAudit {
    private static final int MAX_LEVEL = 12;
    private static final int MAX_FINDINGS = 1000;

    /** About how many bucket hashes take as many bytes as one listed object. */
    private static final int HASHES_PER_OBJECT = 3;

    /** A bucket that differs, and the OSDs that disagree with the majority. */
    private record Bucket(Span span, List<Integer> osds) {}

    final String pool;
    final PgId pg;
    boolean closed;

    private final boolean fullListing;
    private final List<Bucket> buckets = new ArrayList<>();
    private final List<AuditResult.Mismatch> mismatches = new ArrayList<>();
    private final NavigableSet<Long> namedHashes = new TreeSet<>(Long::compareUnsigned);
    private @Nullable AuditTopic topic;
    private long objects;
    private boolean complete;
    private int attempts;

    /** With {@code fullListing} no tree is used, and every object is listed. */
    PgAudit(String pool, PgId pg, boolean fullListing) {
        this.pool = pool;
        this.pg = pg;
        this.fullListing = fullListing;
        reset();
    }

    /** What to ask next, or null at the end. */
    @Nullable
    AuditTopic topic() {
        return topic;
    }

    long objects() {
        return objects;
    }

    boolean isComplete() {
        return complete;
    }

    List<AuditResult.Mismatch> mismatches() {
        return mismatches;
    }

    /** Where a repair should look. */
    List<Span> suspects() {
        return fullListing
                ? namedHashes.stream().map(hash -> new Span(hash, hash)).toList()
                : buckets.stream().map(Bucket::span).toList();
    }

    /** Starts over, and returns how often it has. */
    int restart() {
        reset();
        return ++attempts;
    }

    void close() {
        reset();
        closed = true;
    }

    /** Takes every member's report at one mark. */
    void compare(Map<Integer, AuditReport> reports) {
        if (topic instanceof AuditTopic.Buckets asked) {
            compareBuckets(asked.level(), typed(reports, AuditReport.Buckets.class));
        } else if (topic instanceof AuditTopic.Listing asked) {
            compareListings(asked.spans(), typed(reports, AuditReport.Listing.class));
        } else {
            compareRoots(typed(reports, AuditReport.Root.class));
        }
    }

    private void reset() {
        topic = fullListing ? new AuditTopic.Listing(List.of(Span.ofBucket(pg, 0, 0))) : new AuditTopic.Root();
        buckets.clear();
        mismatches.clear();
        namedHashes.clear();
        objects = 0;
        complete = true;
    }

    private void compareRoots(Map<Integer, AuditReport.Root> roots) {
        objects = roots.values().stream().mapToLong(AuditReport.Root::objects).reduce(0, Math::max);
        topic = null;
        if (!outsideMajority(roots, AuditReport.Root::root).isEmpty()) {
            // At this level, the bucket hashes take about as many bytes as the listing of one bucket. The level is
            // lowered if some member's tree is not that high.
            int even = (Long.SIZE - Long.numberOfLeadingZeros(objects * HASHES_PER_OBJECT)) / 2;
            topic = new AuditTopic.Buckets(roots.values().stream()
                    .mapToInt(AuditReport.Root::height)
                    .reduce(Math.min(MAX_LEVEL, even), Math::min));
        } else if (roots.values().stream().allMatch(root -> root.objects() >= 0)) {
            List<Integer> miscounting = outsideMajority(roots, AuditReport.Root::objects);
            if (!miscounting.isEmpty()) {
                buckets.add(new Bucket(Span.ofBucket(pg, 0, 0), miscounting));
                mismatches.add(new AuditResult.Mismatch(pool, pg, null, miscounting));
            }
        }
    }

    private void compareBuckets(int level, Map<Integer, AuditReport.Buckets> hashes) {
        for (int i = 0; i < 1 << level && complete; i++) {
            int index = i;
            List<Integer> osds = outsideMajority(hashes, report -> report.hashes()[index]);
            if (!osds.isEmpty()) {
                buckets.add(new Bucket(Span.ofBucket(pg, level, index), osds));
                complete = buckets.size() < MAX_FINDINGS;
            }
        }
        topic = buckets.isEmpty() ? null : new AuditTopic.Listing(suspects());
    }

    private void compareListings(List<Span> asked, Map<Integer, AuditReport.Listing> listings) {
        long last = listings.values().stream()
                .map(AuditReport.Listing::last)
                .min(Long::compareUnsigned)
                .orElseThrow();
        nameDifferences(new Span(pg.firstHash(), last), listings);
        List<Span> rest = asked.stream()
                .filter(span -> Long.compareUnsigned(span.last(), last) > 0)
                .map(span -> span.contains(last) ? new Span(last + 1, span.last()) : span)
                .toList();
        topic = rest.isEmpty() || mismatches.size() >= MAX_FINDINGS ? null : new AuditTopic.Listing(rest);
        if (rest.isEmpty()) {
            buckets.stream()
                    .filter(bucket -> namedHashes
                            .subSet(bucket.span.first(), true, bucket.span.last(), true)
                            .isEmpty())
                    .forEach(bucket -> mismatches.add(new AuditResult.Mismatch(pool, pg, null, bucket.osds)));
        } else if (topic == null) {
            complete = false;
        }
    }

    private void nameDifferences(Span listed, Map<Integer, AuditReport.Listing> listings) {
        AuditReport.Listing first = listings.values().iterator().next();
        if (listings.values().stream()
                .allMatch(other -> other.last() == first.last() && Arrays.equals(other.digests(), first.digests()))) {
            objects += fullListing ? first.names().size() : 0;
            return;
        }
        Map<byte[], Map<Integer, Long>> digests = new TreeMap<>(Arrays::compareUnsigned);
        listings.forEach((osd, listing) -> {
            for (int i = 0; i < listing.names().size(); i++) {
                byte[] name = listing.names().get(i);
                if (listed.contains(Digests.nameHash(name))) {
                    digests.computeIfAbsent(name, none -> new TreeMap<>()).put(osd, listing.digests()[i]);
                }
            }
        });
        objects += fullListing ? digests.size() : 0;
        digests.forEach((name, seen) -> {
            listings.keySet().forEach(osd -> seen.putIfAbsent(osd, 0L));
            List<Integer> osds = outsideMajority(seen, Long::longValue);
            if (!osds.isEmpty()) {
                namedHashes.add(Digests.nameHash(name));
                mismatches.add(new AuditResult.Mismatch(pool, pg, new String(name, StandardCharsets.UTF_8), osds));
            }
        });
    }

    /** The members that no majority agrees with. */
    private static <R> List<Integer> outsideMajority(Map<Integer, R> reports, ToLongFunction<R> value) {
        List<Integer> osds = new ArrayList<>();
        reports.forEach((osd, own) -> {
            int votes = 0;
            for (R other : reports.values()) {
                votes += value.applyAsLong(other) == value.applyAsLong(own) ? 1 : 0;
            }
            if (2 * votes <= reports.size()) {
                osds.add(osd);
            }
        });
        return osds;
    }

    private static <R> Map<Integer, R> typed(Map<Integer, AuditReport> reports, Class<R> type) {
        Map<Integer, R> typed = new TreeMap<>();
        reports.forEach((osd, report) -> typed.put(osd, type.cast(report)));
        return typed;
    }
}
