package io.nacre.osd.scrub;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.ScrubFault;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One scrub or repair: each member surveys itself, their listings are compared, each object under suspicion is judged,
 * and only then are drifted leaves reset.
 */
final class ScrubJob {
    private final ScrubQueries queries;
    private final ScrubScope scope;
    private final OsdLimits limits;
    private final Function<ScrubJob, @Nullable ScrubStamp> stamp;
    private final TreeMap<ObjectName, BitSet> suspects = new TreeMap<>();
    private final Map<Integer, List<HashRange>> drifts = new TreeMap<>();
    private final List<ScrubFault> faults = new ArrayList<>();
    private @Nullable ObjectName held;
    private long objects;
    private boolean complete = true;
    private boolean done;

    /** {@code stamp} builds the scrub stamp that each member stores when the job ends. */
    ScrubJob(ScrubQueries queries, ScrubScope scope, OsdLimits limits, Function<ScrubJob, @Nullable ScrubStamp> stamp) {
        this.queries = queries;
        this.scope = scope;
        this.limits = limits;
        this.stamp = stamp;
    }

    /** The primary may answer at once, so the caller must already know the job. */
    void start() {
        if (scope.chunk() != null) {
            suspect(scope.chunk());
        }
        HashRange range = scope.range();
        if (range == null) {
            judgeNext();
        } else {
            queries.askAll(
                    new ScrubQuery.Survey(range, scope.deep()),
                    ScrubReply.Surveyed.class,
                    found -> onSurveyed(range, found));
        }
    }

    ScrubQueries queries() {
        return queries;
    }

    ScrubScope scope() {
        return scope;
    }

    boolean isDone() {
        return done;
    }

    /** False if there were more faults than one job takes on. */
    boolean isComplete() {
        return complete;
    }

    long objects() {
        return objects;
    }

    List<ScrubFault> faults() {
        return faults;
    }

    boolean holdsWrites(ObjectName name) {
        return name.equals(held);
    }

    private void onSurveyed(HashRange asked, Map<Integer, ScrubReply.Surveyed> answers) {
        // A member with a lower tree has wider leaves, and none may be reset before all of it has been compared.
        HashRange range = asked;
        for (Map.Entry<Integer, ScrubReply.Surveyed> answer : answers.entrySet()) {
            ScrubReply.Surveyed surveyed = answer.getValue();
            drifts.put(answer.getKey(), surveyed.drifts());
            surveyed.bad().forEach(this::suspect);
            complete &= surveyed.bad().size() < limits.maxFaults()
                    && surveyed.drifts().size() < limits.maxFaults();
            for (HashRange drift : surveyed.drifts()) {
                range = range.span(drift);
            }
        }
        compare(range);
    }

    private void compare(HashRange range) {
        queries.askAll(new ScrubQuery.ListRange(range), ScrubReply.Inventory.class, inventories -> {
            long last = inventories.values().stream()
                    .map(ScrubReply.Inventory::last)
                    .min(Long::compareUnsigned)
                    .orElseThrow();
            noteDifferences(new HashRange(range.first(), last), inventories.values());
            HashRange rest = range.after(last);
            if (rest == null) {
                judgeNext();
            } else if (suspects.size() < limits.maxFaults()) {
                compare(rest);
            } else {
                complete = false;
                drifts.values().removeIf(own -> own.stream().anyMatch(rest::overlaps));
                judgeNext();
            }
        });
    }

    private void noteDifferences(HashRange range, Collection<ScrubReply.Inventory> inventories) {
        Map<ObjectName, List<Long>> digests = new TreeMap<>();
        for (ScrubReply.Inventory inventory : inventories) {
            for (int i = 0; i < inventory.names().size(); i++) {
                ObjectName name = ObjectName.of(inventory.names().get(i));
                if (range.contains(name.hash())) {
                    digests.computeIfAbsent(name, none -> new ArrayList<>())
                            .add(inventory.digests()[i]);
                }
            }
        }
        objects += digests.size();
        digests.forEach((name, seen) -> {
            if (Collections.frequency(seen, seen.get(0)) < inventories.size()) {
                suspects.putIfAbsent(name, new BitSet());
            }
        });
    }

    private void suspect(ScrubReply.BadChunk chunk) {
        suspects.computeIfAbsent(ObjectName.of(chunk.name()), none -> new BitSet())
                .set(chunk.index());
    }

    private void judgeNext() {
        Map.Entry<ObjectName, BitSet> next = suspects.pollFirstEntry();
        if (next == null) {
            held = null;
            conclude();
            return;
        }
        held = next.getKey();
        new ObjectRepair(
                        queries,
                        next.getKey(),
                        next.getValue(),
                        scope.repair() != ScrubScope.Repair.NONE,
                        limits.pushWindowBytes(),
                        found -> {
                            faults.addAll(found);
                            judgeNext();
                        })
                .start();
    }

    private void conclude() {
        List<Integer> mending = drifts.keySet().stream().filter(this::mayMend).toList();
        drifts.forEach((osd, own) -> {
            for (HashRange leaf : own) {
                // If a faulty object in this leaf is reported already, the leaf is not reported too.
                if (listingFaults(osd)
                        .noneMatch(fault -> fault.object() != null
                                && leaf.contains(ObjectName.of(fault.object()).hash()))) {
                    faults.add(new ScrubFault(null, osd, ScrubFault.Kind.TREE, mending.contains(osd)));
                }
            }
        });
        ScrubStamp kept = stamp.apply(this);
        queries.ask(
                queries.members(),
                osd -> new ScrubQuery.Conclude(mending.contains(osd), kept),
                ScrubReply.Done.class,
                results -> done = true);
    }

    private boolean mayMend(int osd) {
        if (scope.repair() == ScrubScope.Repair.NONE || listingFaults(osd).anyMatch(fault -> !fault.repaired())) {
            return false;
        }
        return scope.repair() == ScrubScope.Repair.ALL
                || Objects.requireNonNull(drifts.get(osd)).stream()
                        .allMatch(leaf -> drifts.values().stream()
                                .anyMatch(other -> other.stream().noneMatch(leaf::overlaps)));
    }

    private Stream<ScrubFault> listingFaults(int osd) {
        return faults.stream()
                .filter(fault -> fault.osd() == osd
                        && (fault.kind() == ScrubFault.Kind.MISSING || fault.kind() == ScrubFault.Kind.DIFFERS));
    }
}
