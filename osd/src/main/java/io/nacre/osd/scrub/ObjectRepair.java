package io.nacre.osd.scrub;

import io.nacre.osd.peer.Finding;
import io.nacre.osd.peer.Question;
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
    private final Panel panel;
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
            Panel panel,
            ObjectName name,
            BitSet suspects,
            boolean repair,
            int batchBytes,
            Consumer<List<ScrubFault>> done) {
        this.panel = panel;
        this.name = name;
        this.suspects = suspects;
        this.repair = repair;
        this.batchBytes = batchBytes;
        this.done = done;
    }

    void start() {
        panel.askAll(new Question.Probe(name.bytes()), Finding.Copy.class, this::judge);
    }

    private void judge(Map<Integer, Finding.Copy> copies) {
        List<Integer> holders = Verdict.holders(copies);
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
        panel.ask(
                toRestore.keySet(),
                osd -> new Question.Offer(name.bytes(), right.body()),
                Finding.Needs.class,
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
        panel.ask(sources, osd -> new Question.Fetch(name.bytes(), indexes), Finding.GoodChunks.class, answers -> {
            Map<Integer, List<Chunk>> cures = cures(indexes, answers);
            panel.ask(
                    cures.keySet(),
                    osd -> new Question.Heal(name.bytes(), Objects.requireNonNull(cures.get(osd))),
                    Finding.Done.class,
                    results -> {
                        noteFailures(results);
                        fetch(right, batch);
                    });
        });
    }

    private Map<Integer, List<Chunk>> cures(int[] indexes, Map<Integer, Finding.GoodChunks> answers) {
        Map<Integer, List<Chunk>> cures = new TreeMap<>();
        for (int index : indexes) {
            List<Integer> patients = new ArrayList<>(toRestore.keySet());
            Chunk good = null;
            for (Map.Entry<Integer, Finding.GoodChunks> answer : answers.entrySet()) {
                Optional<Chunk> own = answer.getValue().chunks().stream()
                        .filter(chunk -> chunk.index() == index)
                        .findFirst();
                if (own.isPresent()) {
                    good = own.get();
                } else {
                    faults.put(answer.getKey(), ScrubFault.Kind.CHECKSUM);
                    patients.add(answer.getKey());
                }
            }
            if (good == null) {
                unrepaired.addAll(patients);
            } else if (repair) {
                for (int osd : patients) {
                    cures.computeIfAbsent(osd, none -> new ArrayList<>()).add(good);
                }
            }
        }
        return cures;
    }

    private void restore(ObjectState right) {
        panel.ask(toRestore.keySet(), osd -> new Question.Restore(right), Finding.Done.class, results -> {
            noteFailures(results);
            finish();
        });
    }

    private void noteFailures(Map<Integer, Finding.Done> results) {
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
