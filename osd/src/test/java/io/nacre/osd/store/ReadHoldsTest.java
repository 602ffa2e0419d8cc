package io.nacre.osd.store;

import static io.nacre.osd.store.ObjectFixture.CHUNK;
import static io.nacre.osd.store.ObjectFixture.NAME;
import static io.nacre.osd.store.ObjectFixture.PAGE;
import static io.nacre.osd.store.ObjectFixture.random;
import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.store.ReadHolds.Holder;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadHoldsTest {
    private final ObjectFixture store = new ObjectFixture();
    private final ReadHolds holds = store.copy.holds();

    @Test
    void eachOfSeveralVersionsStaysWholeUntilItsOwnReadEnds() throws DamageException {
        List<WriteOp> writes = List.of(
                put(WriteOp.REPLACE, CHUNK),
                put(2L * PAGE + 5, PAGE),
                put(7, 100),
                put(2L * PAGE + 500, 3),
                new WriteOp.Truncate(PAGE - 1, null),
                put(WriteOp.APPEND, 2 * CHUNK),
                put(WriteOp.REPLACE, 3));
        List<Holder> readers = new ArrayList<>();
        List<byte[]> expected = new ArrayList<>();
        for (WriteOp write : writes) {
            store.write(write);
            readers.add(hold(1, readers.size()));
            expected.add(store.read());
        }
        store.write(new WriteOp.Remove(null));
        for (int ended = 0; ended < readers.size(); ended++) {
            store.erase();
            for (int i = ended; i < readers.size(); i++) {
                byte[] read = resume(readers.get(i))
                        .read(0, expected.get(i).length)
                        .bytes()
                        .toArray();
                assertThat(Arrays.equals(read, expected.get(i)))
                        .as("version %d", i)
                        .isTrue();
            }
            holds.release(readers.get(ended));
        }
        store.erase();
        assertThat(store.storedChunks()).isZero();
        assertThat(store.osd.eraser().isIdle()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"idle", "old", "full"})
    void aBoundEndsAHoldAndFreesItsChunks(String bound) throws DamageException {
        store.write(put(WriteOp.REPLACE, 4 * CHUNK));
        Holder reader = hold(1, 1);
        store.write(new WriteOp.Remove(null));
        long step = ReadOp.Hold.IDLE_NANOS - 1;
        long now = 0;
        for (; now + step < (bound.equals("old") ? ReadHolds.OUTDATED_NANOS : 3 * step); now += step) {
            holds.advance(now + step, false);
            assertThat(resume(reader)).isNotNull();
        }
        store.erase();
        assertThat(store.storedChunks()).isEqualTo(4);

        holds.advance(now + (bound.equals("idle") ? step + 1 : step), bound.equals("full"));
        assertThat(resume(reader)).isNull();
        store.erase();
        assertThat(store.storedChunks()).isZero();
    }

    @Test
    void oneClientCannotTakeAllHolds() throws DamageException {
        store.write(put(WriteOp.REPLACE, 4 * CHUNK));
        for (int read = 1; read < ReadHolds.MAX_HOLDS_OF_CLIENT; read++) {
            hold(1, read);
        }
        List<Holder> readers = List.of(hold(1, -1), hold(1, -2), hold(2, 1));
        store.write(new WriteOp.Remove(null));
        assertThat(readers).map(reader -> resume(reader) != null).containsExactly(true, false, true);
    }

    @Test
    void replacedSmallObjectsTakeBoundedMemory() throws DamageException {
        Payload data = Payload.of(new byte[4 << 20]);
        List<Holder> readers = new ArrayList<>();
        for (int i = 1; i <= 18; i++) {
            var meta = new ObjectMeta(new Version(1, i), data.length(), data.crc32c(), data.length(), new byte[0]);
            Transaction txn = store.copy.begin();
            txn.apply(NAME, store.meta(), new ObjectChange.Small(meta, data));
            txn.commit();
            readers.add(hold(1, i));
        }
        assertThat(readers).filteredOn(reader -> resume(reader) != null).isEqualTo(readers.subList(0, 16));
    }

    private Holder hold(long client, long read) {
        var holder = new Holder(client, read, store.meta().version());
        holds.hold(holder, store.copy, NAME, store.meta());
        return holder;
    }

    private ReadHolds.HeldVersion resume(Holder holder) {
        return holds.resume(holder, store.copy, NAME);
    }

    private static WriteOp put(long offset, int length) {
        Payload data = Payload.of(random(length, offset));
        return new WriteOp.Put(offset, data, data.crc32c(), new byte[0], null);
    }
}
