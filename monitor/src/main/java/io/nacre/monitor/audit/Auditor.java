package io.nacre.monitor.audit;

import io.nacre.protocol.audit.AuditReport;
import io.nacre.protocol.audit.AuditRequest;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.Command;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one term's audits, one at a time: when asked, and on a schedule. */
public final class Auditor {
    private static final Logger LOG = LoggerFactory.getLogger(Auditor.class);
    private static final int MAX_WAITING = 64;
    private static final int MISMATCHES_LOGGED = 20;
    private static final int AUDIT_BITS = 24;

    /**
     * How soon an audit follows one that found mismatches. A PG reports a failed repair for a minute, and this is
     * shorter, so that the warning has no gap.
     */
    private static final long FOLLOW_UP_NS = TimeUnit.SECONDS.toNanos(45);

    private record Request(Command.Audit command, Consumer<Answer> reply) {}

    private final Clock clock;
    private final Map<Integer, Connection> osds = new TreeMap<>();
    private final Deque<Request> waiting = new ArrayDeque<>();
    private final KnownMismatches knownMismatches = new KnownMismatches();
    private @Nullable Audit audit;
    private List<Request> served = List.of();
    private long lastAudit;
    private long endedNs;
    /**
     * Whether this term has finished an audit. Its first one comes early, since an earlier leader may have known of
     * mismatches.
     */
    private boolean audited;

    /** The ballot keeps a late report to an earlier leader from passing for one of this term. */
    public Auditor(Clock clock, long ballot) {
        this.clock = clock;
        this.lastAudit = ballot << AUDIT_BITS;
        this.endedNs = clock.nanoTime();
    }

    /** Notes where an OSD can be reached. */
    public void hear(int osd, Connection connection) {
        osds.put(osd, connection);
    }

    /** Answers with the result of an audit that starts after this call. */
    public void request(Command.Audit command, Consumer<Answer> reply) {
        if (waiting.size() < MAX_WAITING) {
            waiting.add(new Request(command, reply));
        } else {
            reply.accept(new Answer.Refused(
                    Answer.Refusal.UNAVAILABLE, "too many audits are waiting", "let some finish first"));
        }
    }

    public void onReports(AuditReport.Batch batch, int bytes) {
        if (audit != null && batch.audit() == lastAudit) {
            audit.onReports(batch, bytes);
        }
    }

    /** What the cluster's status should say. */
    public List<String> complaints() {
        return knownMismatches.complaints();
    }

    public void doWork(ClusterMap map) {
        if (audit == null) {
            start(map);
        }
        AuditResult result = audit == null ? null : audit.advance(map, this::send);
        if (result != null) {
            finish(result);
        }
    }

    private void start(ClusterMap map) {
        long intervalNs = TimeUnit.SECONDS.toNanos(map.get(Setting.AUDIT_INTERVAL));
        if (waiting.isEmpty()) {
            long dueNs = audited && knownMismatches.isEmpty() ? intervalNs : Math.min(intervalNs, FOLLOW_UP_NS);
            if (intervalNs == 0 || clock.nanoTime() - endedNs < dueNs) {
                return;
            }
            waiting.add(new Request(new Command.Audit(false, map.isOn(Setting.SCRUB_REPAIR)), answer -> {}));
        }
        Command.Audit command = waiting.element().command;
        served = waiting.stream()
                .filter(request -> request.command.equals(command))
                .toList();
        waiting.removeIf(request -> request.command.equals(command));
        osds.values().removeIf(connection -> !connection.isOpen());
        audit = new Audit(clock, ++lastAudit, command, map);
    }

    private void finish(AuditResult result) {
        audit = null;
        endedNs = clock.nanoTime();
        audited = true;
        knownMismatches.update(result, served.get(0).command.repair());
        result.mismatches().stream()
                .limit(MISMATCHES_LOGGED)
                .forEach(mismatch -> LOG.warn(
                        "audit: in PG {}, {} differs on OSDs {}",
                        mismatch.pg(),
                        mismatch.object() == null ? "the tree" : "object " + Names.quote(mismatch.object()),
                        mismatch.osds()));
        LOG.info(
                "audit: {} PGs compared in {} bytes, {} skipped, {} mismatches",
                result.pgs(),
                result.reportBytes(),
                result.skipped().size(),
                result.mismatches().size());
        served.forEach(request -> request.reply.accept(result));
    }

    private boolean send(int osd, AuditRequest message) {
        Connection connection = osds.get(osd);
        return connection != null && connection.send(message) > 0;
    }
}
