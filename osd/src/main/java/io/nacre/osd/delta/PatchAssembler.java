package io.nacre.osd.delta;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.wire.Payload;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins the pieces that the target holds with those in a patch, and lets nothing pass that fails its CRC32C. */
final class PatchAssembler {
    private static final Logger LOG = LoggerFactory.getLogger(PatchAssembler.class);

    /** The start of a chunk that the next segment goes on with. */
    private final ByteArrayOutputStream unfinished = new ByteArrayOutputStream();

    /** The code is laid out in {@link Challenger}. */
    RebuiltObjects apply(PrimaryMessage.Patch patch, List<CandidateSet> sets) {
        var rebuilt = new RebuiltObjects(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        BitReader code = new BitReader(patch.code());
        ByteBuffer literals = ByteBuffer.wrap(patch.literals());
        Iterator<byte[]> metas = patch.metas().iterator();
        int chunks = 0;
        for (int i = 0; i < sets.size(); i++) {
            CandidateSet candidates = sets.get(i);
            ChallengeEntry.Extent extent = candidates.entry.extent();
            boolean intact;
            if (extent != null) {
                List<Chunk> completed = patch.chunks().subList(chunks, chunks + code.count());
                chunks += completed.size();
                if (extent.offset() % extent.chunkSize() == 0) {
                    unfinished.reset();
                }
                join(candidates, code, literals, unfinished);
                intact = finishChunks(candidates.entry.name(), extent.chunkSize(), completed, rebuilt);
            } else if (code.flag()) {
                var data = new ByteArrayOutputStream();
                join(candidates, code, literals, data);
                intact = finishObject(candidates.entry.name(), metas.next(), data.toByteArray(), rebuilt);
            } else {
                rebuilt.failed().add(i);
                continue;
            }
            if (!intact) {
                LOG.warn("object {} was rebuilt to a wrong checksum; it will be sent whole", candidates.entry.name());
                rebuilt.failed().add(i);
            }
        }
        return rebuilt;
    }

    private static void join(CandidateSet candidates, BitReader code, ByteBuffer literals, ByteArrayOutputStream out) {
        List<CandidateSet.Run> accepted = new ArrayList<>();
        for (CandidateSet.Run run : candidates.runs) {
            if (candidates.entry.bits() == PieceHash.BITS || code.flag()) {
                accepted.add(run);
            }
        }
        byte[] held = candidates.bytes.toByteArray();
        int covered = 0;
        for (CandidateSet.Run run : accepted) {
            if (covered < run.first) {
                literal(code, literals, out);
            }
            out.write(held, run.from, run.length);
            covered = run.end();
        }
        if (covered < candidates.entry.prefixes().size()) {
            literal(code, literals, out);
        }
    }

    private static void literal(BitReader code, ByteBuffer literals, ByteArrayOutputStream out) {
        byte[] bytes = new byte[(code.count() << Byte.SIZE) | (int) code.bits(Byte.SIZE)];
        literals.get(bytes);
        out.writeBytes(bytes);
    }

    private static boolean finishObject(ObjectName name, byte[] encodedMeta, byte[] data, RebuiltObjects rebuilt) {
        ObjectMeta meta = ObjectMeta.decode(encodedMeta);
        return meta.size() == data.length
                && meta.crc() == Chunk.crc(data)
                && rebuilt.objects().add(new ObjectState(name.bytes(), encodedMeta, data));
    }

    private boolean finishChunks(ObjectName name, int chunkSize, List<Chunk> completed, RebuiltObjects rebuilt) {
        if (completed.isEmpty()) {
            return true;
        }
        byte[] data = unfinished.toByteArray();
        List<Chunk> good = new ArrayList<>();
        int from = 0;
        for (Chunk wanted : completed) {
            int to = Math.min(data.length, from + chunkSize);
            var chunk = new Chunk(wanted.index(), wanted.stamp(), wanted.crc(), Payload.of(data, from, to - from));
            if (chunk.intact()) {
                good.add(chunk);
            }
            from = to;
        }
        unfinished.reset();
        unfinished.write(data, from, data.length - from);
        rebuilt.chunks().add(new PrimaryMessage.Chunks(name.bytes(), good));
        return good.size() == completed.size();
    }
}
