package io.nacre.monitor.audit;

import io.nacre.protocol.audit.Report;
import io.nacre.protocol.audit.ToPrimaries;
import io.nacre.protocol.audit.Topic;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.Command;
import io.nacre.wire.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One pass over every PG. It numbers the marks, matches reports to them, and keeps the pass within its bounds. */
final class Round {
    /** Returns false if the OSD has no session. */
    interface Post {
        boolean send(int osd, ToPrimaries message);
    }

    private static final long ANSWER_NS = TimeUnit.SECONDS.toNanos(5);
    private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long ROUND_NS = TimeUnit.SECONDS.toNanos(20);
    private static final long FULL_ROUND_NS = TimeUnit.MINUTES.toNanos(10);
    private static final int MAX_ATTEMPTS = 12;
    private static final int MAX_MISMATCHES = 10_000;

    /** The marks in flight, and those among them that ask for more than a root. */
    private static final int MAX_MARKS = 1024;

    private static final int MAX_LARGE_MARKS = 16;

    private record Open(Inspection inspection, PgState state, long sinceNs, Map<Integer, Report> reports) {}

    private record Paused(Inspection inspection, long sinceNs) {}

    private final Clock clock;
    private final long id;
    private final Command.Audit audit;
    private final long startNs;
    private final List<Inspection> all = new ArrayList<>();
    private final Deque<Inspection> forRoots = new ArrayDeque<>();
    private final Deque<Inspection> forMore = new ArrayDeque<>();
    private final Deque<Paused> paused = new ArrayDeque<>();
    private final Map<Integer, Open> open = new TreeMap<>();
    private final List<AuditResult.Mismatch> mismatches = new ArrayList<>();
    private final List<AuditResult.Skipped> skipped = new ArrayList<>();
    private int marks;
    private int compared;
    private long objects;
    private long bytes;
    private boolean complete = true;

    Round(Clock clock, long id, Command.Audit audit, ClusterMap map) {
        this.clock = clock;
        this.id = id;
        this.audit = audit;
        this.startNs = clock.nanoTime();
        for (Pool pool : map.pools()) {
            for (int index = 0; index < pool.pgs().size(); index++) {
                all.add(new Inspection(pool.name(), pool.pg(index), audit.fullListing()));
            }
        }
        all.forEach(this::enqueue);
    }

    void onReports(Report.Batch batch, int size) {
        bytes += size;
        for (Report report : batch.reports()) {
            Open mark = open.get(report.mark());
            if (mark != null && mark.state.acting().contains(batch.osd())) {
                mark.reports.put(batch.osd(), report);
            }
        }
    }

    /** The result, once every PG is compared or skipped. */
    @Nullable
    AuditResult advance(ClusterMap map, Post post) {
        long nowNs = clock.nanoTime();
        open.values().removeIf(mark -> settle(mark, map, post, nowNs));
        while (!paused.isEmpty() && nowNs - paused.element().sinceNs >= RETRY_NS) {
            enqueue(paused.remove().inspection);
        }
        if (nowNs - startNs < (audit.fullListing() ? FULL_ROUND_NS : ROUND_NS)) {
            placeMarks(map, post, nowNs);
            if (compared + skipped.size() < all.size()) {
                return null;
            }
        }
        all.stream()
                .filter(inspection -> !inspection.closed)
                .forEach(inspection -> skip(inspection, "the round ran out of time"));
        return new AuditResult(compared, objects, bytes, mismatches, complete, skipped, nowNs - startNs);
    }

    /** Returns whether the mark is done with. */
    private boolean settle(Open mark, ClusterMap map, Post post, long nowNs) {
        Inspection inspection = mark.inspection;
        PgState state = map.pg(inspection.pg);
        if (state == null
                || state.interval() != mark.state.interval()
                || mark.reports.values().stream().anyMatch(Report.Declined.class::isInstance)) {
            retry(inspection, "it does not serve", nowNs);
        } else if (mark.reports.size() == state.acting().size()) {
            inspection.compare(mark.reports);
            if (inspection.topic() != null) {
                enqueue(inspection);
            } else {
                conclude(inspection, state, post);
            }
        } else if (nowNs - mark.sinceNs >= ANSWER_NS) {
            skip(
                    inspection,
                    "no report came from "
                            + state.acting().stream()
                                    .filter(osd -> !mark.reports.containsKey(osd))
                                    .map(osd -> "osd." + osd)
                                    .collect(Collectors.joining(", ")));
        } else {
            return false;
        }
        return true;
    }

    private void placeMarks(ClusterMap map, Post post, long nowNs) {
        Map<Integer, List<ToPrimaries.Mark>> byPrimary = new TreeMap<>();
        long large = open.values().stream()
                .filter(mark -> !(mark.inspection.topic() instanceof Topic.Root))
                .count();
        while (open.size() < MAX_MARKS) {
            Inspection next = !forMore.isEmpty() && large++ < MAX_LARGE_MARKS ? forMore.remove() : forRoots.poll();
            if (next == null) {
                break;
            }
            PgState state = map.pg(next.pg);
            if (state == null) {
                skip(next, "it was split, merged or removed meanwhile");
            } else if (!map.isUp(state.primary())) {
                retry(next, "it has no primary that is up", nowNs);
            } else {
                open.put(++marks, new Open(next, state, nowNs, new TreeMap<>()));
                byPrimary
                        .computeIfAbsent(state.primary(), osd -> new ArrayList<>())
                        .add(new ToPrimaries.Mark(
                                marks, next.pg, state.interval(), Objects.requireNonNull(next.topic())));
            }
        }
        byPrimary.forEach((osd, own) -> {
            if (!post.send(osd, new ToPrimaries.Inquiry(id, own))) {
                own.forEach(mark -> retry(
                        Objects.requireNonNull(open.remove(mark.number())).inspection,
                        "osd." + osd + " is not in touch with the monitor",
                        nowNs));
            }
        });
    }

    /** A PG that is under way goes first, so that few hold findings at once. */
    private void enqueue(Inspection inspection) {
        if (inspection.topic() instanceof Topic.Root) {
            forRoots.add(inspection);
        } else {
            forMore.addFirst(inspection);
        }
    }

    private void retry(Inspection inspection, String reason, long nowNs) {
        if (inspection.restart() < MAX_ATTEMPTS) {
            paused.add(new Paused(inspection, nowNs));
        } else {
            skip(inspection, reason);
        }
    }

    private void conclude(Inspection inspection, PgState state, Post post) {
        compared++;
        objects += inspection.objects();
        if (audit.repair() && !inspection.suspects().isEmpty()) {
            post.send(state.primary(), new ToPrimaries.Repair(inspection.pg, state.interval(), inspection.suspects()));
        }
        close(inspection);
    }

    private void skip(Inspection inspection, String reason) {
        skipped.add(new AuditResult.Skipped(inspection.pool, inspection.pg, reason));
        close(inspection);
    }

    private void close(Inspection inspection) {
        List<AuditResult.Mismatch> found = inspection.mismatches();
        int room = MAX_MISMATCHES - mismatches.size();
        complete &= inspection.isComplete() && found.size() <= room;
        mismatches.addAll(found.subList(0, Math.min(room, found.size())));
        inspection.close();
    }
}
