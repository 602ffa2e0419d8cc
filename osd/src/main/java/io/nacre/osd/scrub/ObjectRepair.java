package io.nacre.osd.scrub;

import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.transfer.ChunkTransfer;
import io.nacre.protocol.object.ScrubFault;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Judges every copy of one object, and if asked mends the bad ones. The object's writes must wait meanwhile. */
final class ObjectRepair {
    private final ScrubQueries queries;
    private final ObjectName name;
    private final BitSet suspects;
    private final boolean repair;
    private final int batchBytes;
    private final Consumer<List<ScrubFault>> done;
    private final Map<Integer, ScrubFault.Kind> faults = new TreeMap<>();
    private final Set<Integer> unrepaired = new TreeSet<>();

    /** The members whose metadata or body is wrong. */
    private List<Integer> toRestore = List.of();

    private List<Integer> sources = List.of();

    /** {@code suspects} are the chunks that some copy could not read. */
    ObjectRepair(
            ScrubQueries queries,
            ObjectName name,
            BitSet suspects,
            boolean repair,
            int batchBytes,
            Consumer<List<ScrubFault>> done) {
        this.queries = queries;
        this.name = name;
        this.suspects = suspects;
        this.repair = repair;
        this.batchBytes = batchBytes;
        this.done = done;
    }

    void start() {
        queries.askAll(new ScrubQuery.Probe(name.bytes()), ScrubReply.Copy.class, this::judge);
    }

    private void judge(Map<Integer, ScrubReply.Copy> copies) {
        List<Integer> holders = CopyVote.holders(copies);
        copies.forEach((osd, copy) -> {
            if (!holders.contains(osd)) {
                faults.put(osd, copy.state().meta() == null ? ScrubFault.Kind.MISSING : ScrubFault.Kind.DIFFERS);
            } else if (!copy.intact()) {
                faults.put(osd, ScrubFault.Kind.CHECKSUM);
            }
        });
        sources = holders.stream().filter(osd -> !faults.containsKey(osd)).toList();
        if (sources.isEmpty()) {
            unrepaired.addAll(faults.keySet());
            finish();
            return;
        }
        if (repair) {
            toRestore = List.copyOf(faults.keySet());
        }
        ObjectState right = Objects.requireNonNull(copies.get(sources.get(0))).state();
        ObjectMeta meta = right.meta() == null ? null : ObjectMeta.decode(right.meta());
        if (meta == null || meta.isSmall()) {
            restore(right);
            return;
        }
        var transfer = new ChunkTransfer(name, meta, Manifest.decode(right.body()), toRestore);
        transfer.include(suspects);
        queries.ask(
                toRestore,
                osd -> new ScrubQuery.Offer(name.bytes(), transfer.offer()),
                ScrubReply.Needs.class,
                needs -> {
                    needs.forEach((osd, need) -> transfer.onLacking(osd, need.chunks()));
                    fetch(transfer);
                });
    }

    /** Every source is asked for each chunk: that both finds the bad copies and yields a good one. */
    private void fetch(ChunkTransfer transfer) {
        int[] indexes =
                transfer.takeNext(Math.max(1, batchBytes / transfer.meta().chunkSize()));
        if (indexes.length == 0) {
            restore(transfer.state());
            return;
        }
        queries.ask(
                sources, osd -> new ScrubQuery.Fetch(name.bytes(), indexes), ScrubReply.GoodChunks.class, answers -> {
                    Map<Integer, List<Chunk>> bySource = new TreeMap<>();
                    answers.forEach((osd, answer) -> bySource.put(osd, answer.chunks()));
                    heal(transfer, transfer.route(indexes, bySource));
                });
    }

    private void heal(ChunkTransfer transfer, ChunkTransfer.Routes routes) {
        routes.badSources().forEach(osd -> faults.put(osd, ScrubFault.Kind.CHECKSUM));
        unrepaired.addAll(routes.unserved());
        queries.ask(
                repair ? routes.toSend().keySet() : Set.of(),
                osd -> new ScrubQuery.Heal(
                        name.bytes(), Objects.requireNonNull(routes.toSend().get(osd))),
                ScrubReply.Done.class,
                results -> {
                    noteFailures(results);
                    fetch(transfer);
                });
    }

    private void restore(ObjectState right) {
        queries.ask(toRestore, osd -> new ScrubQuery.Restore(right), ScrubReply.Done.class, results -> {
            noteFailures(results);
            finish();
        });
    }

    private void noteFailures(Map<Integer, ScrubReply.Done> results) {
        results.forEach((osd, result) -> {
            if (!result.succeeded()) {
                unrepaired.add(osd);
            }
        });
    }

    private void finish() {
        List<ScrubFault> found = new ArrayList<>();
        faults.forEach(
                (osd, kind) -> found.add(new ScrubFault(name.text(), osd, kind, repair && !unrepaired.contains(osd))));
        done.accept(found);
    }
}
