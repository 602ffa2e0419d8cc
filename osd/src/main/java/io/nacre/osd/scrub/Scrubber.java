package io.nacre.osd.scrub;

import io.nacre.osd.context.MonitorReporter;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.ScrubFault;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a serving PG's scrubs, asked for or scheduled, and beside them the repairs that others wait for. A peering ends
 * them all; whoever still cares asks again.
 */
public final class Scrubber implements AutoCloseable {
    /** The acting members, of which this OSD is the first, and the way to the others. */
    public record Members(List<Integer> acting, BiConsumer<Integer, PrimaryMessage> send) {}

    private static final Logger LOG = LoggerFactory.getLogger(Scrubber.class);
    private static final int MAX_REQUESTS = 8;

    private final PgId pg;
    private final OsdLimits limits;
    private final Members members;
    private final ScrubSchedule schedule;
    private final MonitorReporter monitor;
    private final Runnable wake;
    private final ScrubResponder self;
    private final RepairQueue repairs;
    private final Set<ReadOp.Scrub> requests = new LinkedHashSet<>();
    private final Map<ReadOp.Scrub, Outcome.Scrubbed> results = new LinkedHashMap<>();
    private @Nullable ScrubJob scrub;
    private ReadOp.@Nullable Scrub scrubFor;
    private @Nullable ScrubJob repair;
    private long jobs;

    Scrubber(
            PgId pg,
            OsdLimits limits,
            Members members,
            ScrubSchedule schedule,
            ScrubResponder self,
            RepairQueue repairs,
            MonitorReporter monitor,
            Runnable wake) {
        this.pg = pg;
        this.limits = limits;
        this.members = members;
        this.schedule = schedule;
        this.self = self;
        this.repairs = repairs;
        this.monitor = monitor;
        this.wake = wake;
    }

    /** Starts the scrub if it is new, and says how it stands. */
    public Outcome.Scrubbed poll(ReadOp.Scrub request) {
        Outcome.Scrubbed result = results.get(request);
        if (result == null && requests.size() < MAX_REQUESTS) {
            requests.add(request);
        }
        return result != null
                ? result
                : new Outcome.Scrubbed(
                        false, false, scrub != null && request.equals(scrubFor) ? scrub.objects() : 0, List.of());
    }

    public boolean holdsWrites(ObjectName name) {
        return (scrub != null && scrub.holdsWrites(name)) || (repair != null && repair.holdsWrites(name));
    }

    public void onReply(int member, long job, ScrubReply answer) {
        for (ScrubJob running : new ScrubJob[] {scrub, repair}) {
            if (running != null && running.queries().job() == job) {
                running.queries().onReply(member, answer);
                wake.run();
            }
        }
    }

    /** A scheduled scrub starts only while the PG is {@code clean}. */
    public int advance(ClusterMap map, boolean clean) {
        return self.advance() + advanceRepair() + advanceScrub(map, clean);
    }

    @Override
    public void close() {
        self.close();
        schedule.releaseSlot();
        scrub = null;
        repair = null;
    }

    private int advanceRepair() {
        RepairQueue.Spot spot = repairs.next();
        if (spot == null) {
            return 0;
        }
        if (repair == null) {
            repair = job(spot.scope(), job -> null);
            repair.start();
        }
        int work = repair.queries().advance();
        if (repair.isDone()) {
            log(repair);
            repairs.finish(spot, repair.faults().stream().allMatch(ScrubFault::repaired));
            repair = null;
        }
        return work;
    }

    private int advanceScrub(ClusterMap map, boolean clean) {
        if (scrub == null) {
            scrubFor = requests.isEmpty() ? null : requests.iterator().next();
            ScrubScope scope = scrubFor != null
                    ? schedule.whole(
                            scrubFor.deep(), scrubFor.repair() ? ScrubScope.Repair.ALL : ScrubScope.Repair.NONE)
                    : schedule.due(map, clean);
            if (scope == null) {
                return 0;
            }
            scrub = job(scope, schedule::stampAfter);
            scrub.start();
        }
        int work = scrub.queries().advance();
        if (scrub.isDone()) {
            finish(scrub);
            scrub = null;
        }
        return work;
    }

    private void finish(ScrubJob job) {
        log(job);
        LOG.info(
                "PG {}: {} scrub of {} objects found {} faults",
                pg,
                job.scope().deep() ? "deep" : "shallow",
                job.objects(),
                job.faults().size());
        if (job.scope().deep() && job.isComplete()) {
            repairs.forgetFailures();
        }
        schedule.releaseSlot();
        monitor.reportSoon();
        if (scrubFor != null) {
            requests.remove(scrubFor);
            results.put(scrubFor, new Outcome.Scrubbed(true, job.isComplete(), job.objects(), job.faults()));
            if (results.size() > MAX_REQUESTS) {
                results.remove(results.keySet().iterator().next());
            }
        }
    }

    private ScrubJob job(ScrubScope scope, Function<ScrubJob, @Nullable ScrubStamp> stamp) {
        return new ScrubJob(new ScrubQueries(++jobs, members.acting(), this::ask), scope, limits, stamp);
    }

    private void ask(int member, long job, ScrubQuery query) {
        if (member == members.acting().get(0)) {
            self.ask(job, query, answer -> onReply(member, job, answer));
        } else {
            members.send().accept(member, new PrimaryMessage.Examine(job, query));
        }
        wake.run();
    }

    private void log(ScrubJob job) {
        for (ScrubFault fault : job.faults()) {
            String what = fault.object() == null ? "a leaf" : "object " + ObjectName.of(fault.object());
            LOG.warn(
                    "PG {}: {} fault in {} on osd.{}: {}",
                    pg,
                    fault.kind(),
                    what,
                    fault.osd(),
                    fault.repaired() ? "repaired" : "not repaired");
        }
    }
}
