package io.nacre.osd.scrub;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.ScrubFault;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a serving PG's scrubs, asked for or scheduled, and beside them the repairs that others wait for. A peering ends
 * them all; whoever still cares asks again.
 */
public final class Scrubber implements DamageListener, AutoCloseable {
    /** Sends a message to an acting member. */
    public interface Post {
        void send(int osd, PrimaryMessage order);
    }

    private static final Logger LOG = LoggerFactory.getLogger(Scrubber.class);
    private static final int MAX_REQUESTS = 8;

    private final OsdContext osd;
    private final PgStore store;
    private final List<Integer> acting;
    private final Post post;
    private final ScrubResponder self;
    private final RepairQueue repairs;
    private final Set<ReadOp.Scrub> requests = new LinkedHashSet<>();
    private final Map<ReadOp.Scrub, Outcome.Scrubbed> results = new LinkedHashMap<>();
    private @Nullable ScrubJob scrub;
    private ReadOp.@Nullable Scrub scrubFor;
    private @Nullable ScrubJob repair;
    private long jobs;

    public Scrubber(OsdContext osd, PgStore store, List<Integer> acting, Post post) {
        this.osd = osd;
        this.store = store;
        this.acting = acting;
        this.post = post;
        this.self = new ScrubResponder(osd, store);
        this.repairs = new RepairQueue(osd.clock());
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

    @Override
    public boolean onDamage(DamageException damage) {
        return repairs.request(new RepairQueue.Spot(damage.name(), damage.chunk(), null));
    }

    @Override
    public boolean onDrift(HashRange range) {
        return repairs.request(new RepairQueue.Spot(null, 0, range));
    }

    public boolean holdsWrites(ObjectName name) {
        return (scrub != null && scrub.holdsWrites(name)) || (repair != null && repair.holdsWrites(name));
    }

    /** Damage that was met lately, and could not be repaired. */
    public int failedRepairs() {
        return repairs.failures();
    }

    public void onReply(int member, long job, ScrubReply answer) {
        for (ScrubJob running : new ScrubJob[] {scrub, repair}) {
            if (running != null && running.queries().job() == job) {
                running.queries().onReply(member, answer);
                osd.wake().accept(store.pg());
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
        osd.scrubSlot().release(store.pg());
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
                    ? whole(scrubFor.deep(), scrubFor.repair() ? ScrubScope.Repair.ALL : ScrubScope.Repair.NONE)
                    : scheduled(map, clean);
            if (scope == null) {
                return 0;
            }
            scrub = job(scope, this::stampAfter);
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
                store.pg(),
                job.scope().deep() ? "deep" : "shallow",
                job.objects(),
                job.faults().size());
        if (job.scope().deep() && job.isComplete()) {
            repairs.forgetFailures();
        }
        osd.scrubSlot().release(store.pg());
        osd.reportSoon().run();
        if (scrubFor != null) {
            requests.remove(scrubFor);
            results.put(scrubFor, new Outcome.Scrubbed(true, job.isComplete(), job.objects(), job.faults()));
            if (results.size() > MAX_REQUESTS) {
                results.remove(results.keySet().iterator().next());
            }
        }
    }

    /** The wall clock only paces upkeep: a wrong one makes a scrub early or late, and nothing else. */
    private @Nullable ScrubScope scheduled(ClusterMap map, boolean clean) {
        ScrubStamp stamp = store.stamp();
        long now = osd.clock().wallMillis();
        if (stamp.sinceMillis() == 0) {
            Transaction txn = store.begin();
            txn.stamp(new ScrubStamp(
                    now, stamp.shallowMillis(), stamp.deepMillis(), stamp.shallowFaults(), stamp.deepFaults()));
            txn.commit();
            return null;
        }
        boolean deep =
                isDue(now - Math.max(stamp.sinceMillis(), stamp.deepMillis()), map.get(Setting.DEEP_SCRUB_INTERVAL));
        boolean shallow =
                isDue(now - Math.max(stamp.sinceMillis(), stamp.shallowMillis()), map.get(Setting.SCRUB_INTERVAL));
        if (!clean || (!deep && !shallow)) {
            osd.scrubSlot().release(store.pg());
            return null;
        }
        return osd.scrubSlot().take(store.pg(), 0)
                ? whole(deep, map.get(Setting.SCRUB_REPAIR) == 0 ? ScrubScope.Repair.NONE : ScrubScope.Repair.PROVEN)
                : null;
    }

    private static boolean isDue(long ageMillis, long intervalSeconds) {
        return intervalSeconds > 0 && Math.abs(ageMillis) >= TimeUnit.SECONDS.toMillis(intervalSeconds);
    }

    private ScrubScope whole(boolean deep, ScrubScope.Repair mode) {
        return new ScrubScope(HashRange.of(store.pg()), deep, mode, null);
    }

    /** A scrub that stopped short leaves a fault standing, and stays due for as long as each one gets further. */
    private ScrubStamp stampAfter(ScrubJob job) {
        ScrubStamp old = store.stamp();
        boolean deep = job.scope().deep();
        List<ScrubFault> left =
                job.faults().stream().filter(fault -> !fault.repaired()).toList();
        int ofData = (int) left.stream()
                .filter(fault -> fault.kind() == ScrubFault.Kind.CHECKSUM)
                .count();
        int unseen = job.isComplete() ? 0 : 1;
        boolean again = !job.isComplete() && left.size() < job.faults().size();
        long now = osd.clock().wallMillis();
        return new ScrubStamp(
                old.sinceMillis(),
                again ? old.shallowMillis() : now,
                deep && !again ? now : old.deepMillis(),
                Math.max(left.size() - ofData, deep ? 0 : unseen),
                Math.max(ofData, deep ? unseen : old.deepFaults()));
    }

    private ScrubJob job(ScrubScope scope, Function<ScrubJob, @Nullable ScrubStamp> stamp) {
        return new ScrubJob(new ScrubQueries(++jobs, acting, this::ask), scope, osd.limits(), stamp);
    }

    private void ask(int member, long job, ScrubQuery query) {
        if (member == osd.id()) {
            self.ask(job, query, answer -> onReply(member, job, answer));
        } else {
            post.send(member, new PrimaryMessage.Examine(job, query));
        }
        osd.wake().accept(store.pg());
    }

    private void log(ScrubJob job) {
        for (ScrubFault fault : job.faults()) {
            String what = fault.object() == null ? "a leaf" : "object " + ObjectName.of(fault.object());
            LOG.warn(
                    "PG {}: {} fault in {} on osd.{}: {}",
                    store.pg(),
                    fault.kind(),
                    what,
                    fault.osd(),
                    fault.repaired() ? "repaired" : "not repaired");
        }
    }
}
