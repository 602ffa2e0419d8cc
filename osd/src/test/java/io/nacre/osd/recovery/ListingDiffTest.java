package io.nacre.osd.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.merkle.Crc;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Payload;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ListingDiffTest {
    @Test
    void aMassDeletionOfLargeObjectsTakesSeveralListings() throws DamageException {
        PgStore store = new OsdStore(new MemoryDisk().open(Runnable::run)).create(new PgId(1, 0, 0), "p", 0);
        var version = new Version(1, 1);
        List<Chunk> chunks = IntStream.range(0, 250)
                .mapToObj(i -> Chunk.of(i, version, Payload.of(new byte[16])))
                .toList();
        var meta = new ObjectMeta(version, 250 * 16, Crc.CRC32C.ofZeros(250 * 16), 16, new byte[0]);
        for (int i = 0; i < 100; i++) {
            Transaction txn = store.begin();
            txn.apply(ObjectName.of("o" + i), null, new ObjectChange.Large(meta, null, chunks, null));
            txn.commit();
        }
        var nothing = new PrimaryMessage.Listing(new long[] {0, -1}, List.of(), new long[0]);
        var deferred = new DeferredDeletes(store, 0, () -> false);

        int first = ListingDiff.apply(store, nothing, 1000, deferred).deleted();
        assertThat(first).isBetween(50, 99);
        assertThat(ListingDiff.apply(store, nothing, 1000, deferred).deleted()).isEqualTo(100 - first);
        assertThat(store.tree().root()).isZero();
    }
}
