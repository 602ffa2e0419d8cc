package io.nacre.monitor.audit;

import io.nacre.protocol.audit.AuditReport;
import io.nacre.protocol.audit.AuditRequest;
import io.nacre.protocol.audit.AuditTopic;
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
final class Audit {
    /** Sends a request to an OSD, and returns false if that OSD has no session. */
    interface Sender {
        boolean send(int osd, AuditRequest message);
    }

    private static final long ANSWER_NS = TimeUnit.SECONDS.toNanos(5);
    private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long AUDIT_NS = TimeUnit.SECONDS.toNanos(20);
    private static final long FULL_AUDIT_NS = TimeUnit.MINUTES.toNanos(10);
    private static final int MAX_ATTEMPTS = 12;
    private static final int MAX_MISMATCHES = 10_000;

    /** The marks in flight, and those among them that ask for more than a root. */
    private static final int MAX_MARKS = 1024;

    private static final int MAX_LARGE_MARKS = 16;

    private record Open(PgAudit pgAudit, PgState state, long sinceNs, Map<Integer, AuditReport> reports) {}

    private record Paused(PgAudit pgAudit, long sinceNs) {}

    private final Clock clock;
    private final long id;
    private final Command.Audit command;
    private final long startNs;
    private final List<PgAudit> all = new ArrayList<>();
    private final Deque<PgAudit> forRoots = new ArrayDeque<>();
    private final Deque<PgAudit> forMore = new ArrayDeque<>();
    private final Deque<Paused> paused = new ArrayDeque<>();
    private final Map<Integer, Open> open = new TreeMap<>();
    private final List<AuditResult.Mismatch> mismatches = new ArrayList<>();
    private final List<AuditResult.Skipped> skipped = new ArrayList<>();
    private int marks;
    private int compared;
    private long objects;
    private long bytes;
    private boolean complete = true;

    Audit(Clock clock, long id, Command.Audit command, ClusterMap map) {
        this.clock = clock;
        this.id = id;
        this.command = command;
        this.startNs = clock.nanoTime();
        for (Pool pool : map.pools()) {
            for (int index = 0; index < pool.pgs().size(); index++) {
                all.add(new PgAudit(pool.name(), pool.pg(index), command.fullListing()));
            }
        }
        all.forEach(this::enqueue);
    }

    void onReports(AuditReport.Batch batch, int size) {
        bytes += size;
        for (AuditReport report : batch.reports()) {
            Open mark = open.get(report.mark());
            if (mark != null && mark.state.acting().contains(batch.osd())) {
                mark.reports.put(batch.osd(), report);
            }
        }
    }

    /** The result, once every PG is compared or skipped. */
    @Nullable
    AuditResult advance(ClusterMap map, Sender sender) {
        long nowNs = clock.nanoTime();
        open.values().removeIf(mark -> settle(mark, map, sender, nowNs));
        while (!paused.isEmpty() && nowNs - paused.element().sinceNs >= RETRY_NS) {
            enqueue(paused.remove().pgAudit);
        }
        if (nowNs - startNs < (command.fullListing() ? FULL_AUDIT_NS : AUDIT_NS)) {
            placeMarks(map, sender, nowNs);
            if (compared + skipped.size() < all.size()) {
                return null;
            }
        }
        all.stream().filter(pgAudit -> !pgAudit.closed).forEach(pgAudit -> skip(pgAudit, "the audit ran out of time"));
        return new AuditResult(compared, objects, bytes, mismatches, complete, skipped, nowNs - startNs);
    }

    /** Returns whether the mark is done with. */
    private boolean settle(Open mark, ClusterMap map, Sender sender, long nowNs) {
        PgAudit pgAudit = mark.pgAudit;
        PgState state = map.pg(pgAudit.pg);
        if (state == null
                || state.interval() != mark.state.interval()
                || mark.reports.values().stream().anyMatch(AuditReport.Declined.class::isInstance)) {
            retry(pgAudit, "it does not serve", nowNs);
        } else if (mark.reports.size() == state.acting().size()) {
            pgAudit.compare(mark.reports);
            if (pgAudit.topic() != null) {
                enqueue(pgAudit);
            } else {
                conclude(pgAudit, state, sender);
            }
        } else if (nowNs - mark.sinceNs >= ANSWER_NS) {
            skip(
                    pgAudit,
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

    private void placeMarks(ClusterMap map, Sender sender, long nowNs) {
        Map<Integer, List<AuditRequest.Mark>> byPrimary = new TreeMap<>();
        long large = open.values().stream()
                .filter(mark -> !(mark.pgAudit.topic() instanceof AuditTopic.Root))
                .count();
        while (open.size() < MAX_MARKS) {
            PgAudit next = !forMore.isEmpty() && large++ < MAX_LARGE_MARKS ? forMore.remove() : forRoots.poll();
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
                        .add(new AuditRequest.Mark(
                                marks, next.pg, state.interval(), Objects.requireNonNull(next.topic())));
            }
        }
        byPrimary.forEach((osd, own) -> {
            if (!sender.send(osd, new AuditRequest.Inquiry(id, own))) {
                own.forEach(mark -> retry(
                        Objects.requireNonNull(open.remove(mark.number())).pgAudit,
                        "osd." + osd + " is not in touch with the monitor",
                        nowNs));
            }
        });
    }

    /** A PG whose comparison is under way goes first, so that few PGs hold partial results in memory at once. */
    private void enqueue(PgAudit pgAudit) {
        if (pgAudit.topic() instanceof AuditTopic.Root) {
            forRoots.add(pgAudit);
        } else {
            forMore.addFirst(pgAudit);
        }
    }

    private void retry(PgAudit pgAudit, String reason, long nowNs) {
        if (pgAudit.restart() < MAX_ATTEMPTS) {
            paused.add(new Paused(pgAudit, nowNs));
        } else {
            skip(pgAudit, reason);
        }
    }

    private void conclude(PgAudit pgAudit, PgState state, Sender sender) {
        compared++;
        objects += pgAudit.objects();
        if (command.repair() && !pgAudit.suspects().isEmpty()) {
            sender.send(state.primary(), new AuditRequest.Repair(pgAudit.pg, state.interval(), pgAudit.suspects()));
        }
        close(pgAudit);
    }

    private void skip(PgAudit pgAudit, String reason) {
        skipped.add(new AuditResult.Skipped(pgAudit.pool, pgAudit.pg, reason));
        close(pgAudit);
    }

    private void close(PgAudit pgAudit) {
        List<AuditResult.Mismatch> found = pgAudit.mismatches();
        int room = MAX_MISMATCHES - mismatches.size();
        complete &= pgAudit.isComplete() && found.size() <= room;
        mismatches.addAll(found.subList(0, Math.min(room, found.size())));
        pgAudit.close();
    }
}
