package io.nacre.osd.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.MemoryPieceIndex;
import io.nacre.fakes.SimWorld;
import io.nacre.osd.OsdConfig;
import io.nacre.osd.OsdNode;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Address;
import io.nacre.wire.Role;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class QuorumTest {
    private static final PgId PG = new PgId(1, 0, 0);

    private final PgStore store = new OsdStore(new MemoryDisk().open(Runnable::run)).create(PG, "p", 0);
    private final Quorum quorum = new Quorum(store, List.of(1, 2));
    private OsdConnections connections;

    @BeforeEach
    void writeTen() {
        Transaction txn = store.begin();
        txn.resetLog(new Version(1, 10));
        txn.commit();
        var config = new OsdConfig(0, "host", 1, new Address("osd", 0), List.of(), OsdLimits.TINY);
        new SimWorld(1).start("osd.0", config.address(), Role.DAEMON, OsdNode.SCHEMA, env -> {
            connections = new OsdConnections(env);
            return new OsdNode(
                    env, new MemoryDisk().openWithExtents(Runnable::run), new MemoryPieceIndex(Runnable::run), config);
        });
    }

    private FollowerSession sessionWith(int osd) {
        return connections.query(new OsdInfo(osd, new Address("osd", osd), osd, osd, 1, true, true, false, ""), PG, 1);
    }

    private void syncAll(long counter) {
        quorum.onSyncedHere(counter);
        quorum.onSynced(1, counter);
        quorum.onSynced(2, counter);
    }

    @Test
    void theSlowestSyncDecidesWhatIsAcknowledged() {
        syncAll(3);
        quorum.onSynced(1, 9);
        quorum.onSynced(2, 7);
        assertThat(quorum.acknowledged()).isEqualTo(3);
        quorum.onSyncedHere(10);
        assertThat(quorum.acknowledged()).isEqualTo(7);
        assertThat(quorum.isLevel()).isFalse();
    }

    @Test
    void aNewSessionForgetsWhatAMemberSaidButTakesNoAcknowledgementBack() {
        syncAll(10);
        assertThat(quorum.acknowledged()).isEqualTo(10);
        quorum.setSession(1, sessionWith(1));
        assertThat(quorum.isLevel()).isFalse();
        assertThat(quorum.unsynced()).containsExactly(1);
        assertThat(quorum.acknowledged()).isEqualTo(10);
    }

    @Test
    void aCandidateHoldsWritesUpUntilItIsDropped() {
        syncAll(4);
        assertThat(quorum.acknowledged()).isEqualTo(4);
        quorum.awaitCandidate(sessionWith(3));
        syncAll(8);
        assertThat(quorum.acknowledged()).isEqualTo(4);
        quorum.dropCandidate();
        assertThat(quorum.awaited()).containsExactly(1, 2);
        assertThat(quorum.acknowledged()).isEqualTo(8);
    }

    @Test
    void aNomineeCannotBeDropped() {
        quorum.awaitCandidate(sessionWith(3));
        quorum.nominateCandidate(5);
        quorum.dropCandidate();
        syncAll(8);
        assertThat(quorum.awaited()).containsExactly(1, 2, 3);
        assertThat(quorum.acknowledged()).isEqualTo(5);
    }

    @Test
    void brokenRulesAreNamed() {
        assertThatThrownBy(() -> quorum.onSynced(1, 11)).hasMessageStartingWith("rule 1 is broken");
        assertThatThrownBy(() -> quorum.nominateCandidate(1)).hasMessageStartingWith("rule 4 is broken");
        assertThatThrownBy(() -> quorum.awaitCandidate(sessionWith(2))).hasMessageStartingWith("rule 4 is broken");
    }
}
