package io.nacre.osd.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.MemoryPieceIndex;
import io.nacre.fakes.SimWorld;
import io.nacre.merkle.Crc;
import io.nacre.osd.OsdConfig;
import io.nacre.osd.OsdNode;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.Throttle;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Address;
import io.nacre.wire.Env;
import io.nacre.wire.Payload;
import io.nacre.wire.Role;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LargeObjectPusherTest {
    private static final PgId PG = new PgId(1, 0, 0);
    private static final ObjectName NAME = ObjectName.of("a");
    private static final int CHUNKS = 1000;
    private static final int CHUNK = 16;

    private final PgStore store = new OsdStore(new MemoryDisk().open(Runnable::run)).create(PG, "p", 0);
    private int fetches;

    @Test
    void anObjectThatWasReplacedIsPassedOverInManyTurns() throws DamageException {
        LargeObjectPusher pusher = pusher(20 * CHUNK);
        store.onFetched(() -> fetches++);
        put(new Version(1, 1));
        pusher.add(new WantedObject(NAME, 0, null, 0));
        assertThat(pusher.advance(name -> {})).isTrue();
        var all = new BitSet();
        all.set(0, CHUNKS);
        pusher.onLacking(new FollowerMessage.Gap(NAME.bytes(), all.toLongArray()));
        put(new Version(1, 2));

        for (int before = fetches; pusher.advance(name -> {}); before = fetches) {
            assertThat(fetches - before).isLessThanOrEqualTo(1);
        }
        assertThat(fetches).isPositive();
        assertThat(pusher.backlog()).as("the second attempt").isEqualTo(1);
    }

    private void put(Version version) throws DamageException {
        List<Chunk> chunks = IntStream.range(0, CHUNKS)
                .mapToObj(i -> Chunk.of(i, version, Payload.of(new byte[CHUNK])))
                .toList();
        var meta = new ObjectMeta(version, CHUNKS * CHUNK, Crc.CRC32C.ofZeros(CHUNKS * CHUNK), CHUNK, new byte[0]);
        Transaction txn = store.begin();
        txn.apply(NAME, store.reader().meta(NAME), new ObjectChange.Large(meta, null, chunks, null));
        txn.commit();
    }

    private LargeObjectPusher pusher(int windowBytes) {
        var config = new OsdConfig(0, "host", 1, new Address("osd", 0), List.of(), OsdLimits.TINY);
        List<Env> envs = new ArrayList<>();
        new SimWorld(1).start("osd.0", config.address(), Role.DAEMON, OsdNode.SCHEMA, env -> {
            envs.add(env);
            return new OsdNode(
                    env, new MemoryDisk().openWithExtents(Runnable::run), new MemoryPieceIndex(Runnable::run), config);
        });
        Env env = envs.get(0);
        var connections = new OsdConnections(env);
        FollowerSession session =
                connections.query(new OsdInfo(1, new Address("osd", 1), 1, 1, 1, true, true, false, ""), PG, 1);
        var throttle = new Throttle(env.clock());
        var counters = new RecoveryCounters();
        var link = new LinkProbe(env.clock(), PG, session, connections.timerTo(1), throttle, counters, pg -> {});
        var challenger = new Challenger(store.reader());
        var window = new PushWindow(OsdLimits.TINY, session, throttle, link, challenger, counters);
        return new LargeObjectPusher(
                store.reader(), 1, windowBytes, window, new DeltaChoice(PoolSettings.DEFAULTS, link), challenger);
    }
}
