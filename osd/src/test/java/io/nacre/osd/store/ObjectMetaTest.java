package io.nacre.osd.store;

import static io.nacre.osd.store.ObjectFixture.NAME;
import static io.nacre.osd.store.ObjectFixture.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.ops.WriteChecks;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.SystemMetadata;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Payload;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class ObjectMetaTest {
    private static final byte[] ETAG = {4, 5};

    private final ObjectFixture store = new ObjectFixture();

    @Test
    void aRecordOfFormat1HasNoTimeAndEncodesAsItWas() {
        byte[] stored = HexFormat.of()
                .parseHex("00000002" + "0000000000000009" + "0000000000000005" + "8badf00d" + "00010000" + "ff01");
        ObjectMeta meta = ObjectMeta.decode(stored);
        assertThat(meta.system().isEmpty()).isTrue();
        assertThat(meta.metadata()).containsExactly(0xff, 1);
        assertThat(meta.encode()).isEqualTo(stored);
    }

    @Test
    void aSuppliedTimeAndAttributesTravelWithAPush() throws DamageException {
        store.write(put(new SystemMetadata(1234, ETAG)));
        var target = new ObjectFixture();
        target.install(store);
        assertThat(target.meta().system().modifiedMillis()).isEqualTo(1234);
        assertThat(target.meta().system().attributes()).isEqualTo(ETAG);
        assertThat(target.meta().metadata()).containsExactly(9);
    }

    @Test
    void everyWriteSetsTheTimeAndOnlyAChangeOfTheDataDropsTheAttributes() throws DamageException {
        store.write(put(new SystemMetadata(1234, ETAG)));
        store.write(new WriteOp.SetMetadata(new byte[0], null));
        assertThat(store.meta().system().modifiedMillis()).isEqualTo(NOW);
        assertThat(store.meta().system().attributes()).isEqualTo(ETAG);
        store.put(WriteOp.APPEND, new byte[1]);
        assertThat(store.meta().system().attributes()).isEmpty();
    }

    @Test
    void attributesAreBounded() {
        WriteOp write = put(new SystemMetadata(0, new byte[Limits.MAX_ATTRIBUTE_BYTES + 1]));
        assertThat(WriteChecks.fault(ObjectFixture.PG, NAME, write)).isEqualTo(Status.TOO_LARGE);
    }

    private static WriteOp put(SystemMetadata system) {
        return new WriteOp.Put(WriteOp.REPLACE, Payload.EMPTY, 0, new byte[] {9}, null, system);
    }
}
