package io.nacre.osd.scrub;

import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.protocol.object.ScrubFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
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

    /** The members whose metadata or body is wrong, with the chunks that each lacks. */
    private final Map<Integer, BitSet> toRestore = new TreeMap<>();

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
            faults.keySet().forEach(osd -> toRestore.put(osd, new BitSet()));
        }
        ObjectState right = Objects.requireNonNull(copies.get(sources.get(0))).state();
        ObjectMeta meta = right.meta() == null ? null : ObjectMeta.decode(right.meta());
        if (meta == null || meta.isSmall()) {
            restore(right);
            return;
        }
        queries.ask(
                toRestore.keySet(),
                osd -> new ScrubQuery.Offer(name.bytes(), right.body()),
                ScrubReply.Needs.class,
                needs -> {
                    needs.forEach((osd, need) -> toRestore.put(osd, BitSet.valueOf(need.chunks())));
                    toRestore.values().forEach(suspects::or);
                    fetch(right, Math.max(1, batchBytes / meta.chunkSize()));
                });
    }

    /** Every source is asked for each suspect chunk: that both finds the bad copies and yields a good one. */
    private void fetch(ObjectState right, int batch) {
        Manifest manifest = new Manifest(right.body());
        int[] taken = suspects.stream().limit(batch).toArray();
        if (taken.length == 0) {
            restore(right);
            return;
        }
        Arrays.stream(taken).forEach(suspects::clear);
        int[] indexes = Arrays.stream(taken)
                .filter(index -> index < manifest.count() && !manifest.isHole(index))
                .toArray();
        queries.ask(
                sources, osd -> new ScrubQuery.Fetch(name.bytes(), indexes), ScrubReply.GoodChunks.class, answers -> {
                    Map<Integer, List<Chunk>> goodChunks = goodChunks(indexes, answers);
                    queries.ask(
                            goodChunks.keySet(),
                            osd -> new ScrubQuery.Heal(name.bytes(), Objects.requireNonNull(goodChunks.get(osd))),
                            ScrubReply.Done.class,
                            results -> {
                                noteFailures(results);
                                fetch(right, batch);
                            });
                });
    }

    private Map<Integer, List<Chunk>> goodChunks(int[] indexes, Map<Integer, ScrubReply.GoodChunks> answers) {
        Map<Integer, List<Chunk>> goodChunks = new TreeMap<>();
        for (int index : indexes) {
            List<Integer> receivers = new ArrayList<>(toRestore.keySet());
            Chunk good = null;
            for (Map.Entry<Integer, ScrubReply.GoodChunks> answer : answers.entrySet()) {
                Optional<Chunk> own = answer.getValue().chunks().stream()
                        .filter(chunk -> chunk.index() == index)
                        .findFirst();
                if (own.isPresent()) {
                    good = own.get();
                } else {
                    faults.put(answer.getKey(), ScrubFault.Kind.CHECKSUM);
                    receivers.add(answer.getKey());
                }
            }
            if (good == null) {
                unrepaired.addAll(receivers);
            } else if (repair) {
                for (int osd : receivers) {
                    goodChunks.computeIfAbsent(osd, none -> new ArrayList<>()).add(good);
                }
            }
        }
        return goodChunks;
    }

    private void restore(ObjectState right) {
        queries.ask(toRestore.keySet(), osd -> new ScrubQuery.Restore(right), ScrubReply.Done.class, results -> {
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
