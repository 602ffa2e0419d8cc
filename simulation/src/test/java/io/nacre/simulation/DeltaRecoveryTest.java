package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ToFollower;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.simulation.history.Action;
import io.nacre.storage.PieceIndex;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What delta pushes send, and what they must survive. Each test ends by comparing the replicas byte for byte. */
class DeltaRecoveryTest {
    private static final int SMALL = 4000;
    private static final int LARGE = 200_000;

    private SimCluster cluster;
    private SimDaemon target;

    @ParameterizedTest
    @ValueSource(ints = {SMALL, LARGE})
    void aShiftedObjectCostsLittleMoreThanItsEdit(int size) {
        missAnEdit("on", size);
        RecoveryRecord record = heal();

        assertThat(record.delta().sharedPieces())
                .isGreaterThanOrEqualTo(record.delta().pieces() - 4)
                .isPositive();
        assertThat(record.dataBytes()).isLessThan(1000 + size / 15);
        assertThat(record.delta().fallbacks()).isZero();
    }

    @Test
    void aSearchThatJumpsBetweenLargeChunksGivesUp() {
        start("on");
        int chunk = 256 << 10;
        cluster.command(new Command.SetPool(SimCluster.POOL, "chunk-size", Integer.toString(chunk)));
        cluster.runFor(Duration.ofMillis(50)); // The primary syncs the map before it acts on it.

        byte[] old = random(1, 4 * chunk);
        put("a", old);
        target.kill();
        ByteBuffer shuffled = ByteBuffer.allocate(old.length);
        for (int page = 0; shuffled.hasRemaining(); page++) {
            shuffled.put(old, page % 4 * chunk + page / 4 * 1024, 1024);
        }
        put("a", shuffled.array());

        DeltaRecord delta = heal().delta();
        assertThat(delta.sharedPieces()).isBetween(1L, delta.pieces() / 3);
    }

    @Test
    void offSendsItWhole() {
        missAnEdit("off", LARGE);
        assertThat(heal().dataBytes()).isGreaterThan(LARGE);
    }

    @Test
    void challengesNeedUnderHalfTheMetadataOfWholeHashesWhereLittleIsShared() {
        List<DeltaRecord> records = new ArrayList<>();
        for (String mode : List.of("on", "hashes")) {
            start(mode);
            byte[] data = random(1, LARGE);
            put("a", data.clone());
            target.kill();
            for (int at = 0; at < LARGE; at += 2000) {
                System.arraycopy(random(at + 2, 1200), 0, data, at, 1200);
            }
            put("a", data);
            records.add(heal().delta());
        }
        DeltaRecord challenges = records.get(0);

        assertThat(challenges.sharedPieces())
                .isEqualTo(records.get(1).sharedPieces())
                .isBetween(challenges.pieces() / 5, challenges.pieces() / 3);
        assertThat(challenges.metadataBytes())
                .isPositive()
                .isLessThan(records.get(1).metadataBytes() / 2);
    }

    @Test
    void aPartialWriteSendsItsChunkAlone() {
        start("off");
        put("a", random(1, LARGE));
        target.kill();
        cluster.client()
                .submit("a", new Action.Write(50_000, new byte[10], null))
                .awaitSuccess();

        assertThat(heal().dataBytes()).isBetween(4096L, 2 * 4096L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCopyOrARenameIsRebuiltThroughTheIndex(boolean rename) {
        missACopy(rename);
        RecoveryRecord record = heal();

        assertThat(record.delta().sharedPieces())
                .isEqualTo(record.delta().pieces())
                .isPositive();
        assertThat(record.deleted()).isEqualTo(rename ? 1 : 0);
        assertThat(record.delta().index()).isEqualTo("ready");
    }

    @Test
    void anUnusableIndexCostsOnlyBytesAndTheRecordSaysSo() {
        missACopy(true);
        target.pieces().fail();
        RecoveryRecord record = heal();

        assertThat(record.dataBytes()).isGreaterThan(LARGE);
        assertThat(record.delta().index()).isEqualTo("unusable");
    }

    @Test
    void anIndexFullOfVanishedObjectsIsFilledAfresh() {
        start("on");
        target.pieces().limit(2000);
        for (int seed = 0; seed < 2; seed++) {
            put("old" + seed, random(seed + 2, LARGE));
            cluster.runFor(Duration.ofSeconds(10));
        }
        assertThat(target.pieces().state()).isEqualTo(PieceIndex.State.FULL);
        cluster.client().remove("old0").awaitSuccess();
        cluster.client().remove("old1").awaitSuccess();
        put("a", random(1, LARGE));
        cluster.runFor(Duration.ofSeconds(20));
        target.kill();
        put("b", random(1, LARGE));

        assertThat(heal().dataBytes()).isLessThan(LARGE / 10);
    }

    @Test
    void aSparseObjectDoesNotHoldTheIndexUp() {
        start("on");
        put("sparse", new byte[1]);
        cluster.client().submit("sparse", new Action.Truncate(40 << 20, null)).awaitSuccess();
        cluster.runFor(Duration.ofSeconds(5));
        put("a", random(1, LARGE));
        cluster.runFor(Duration.ofSeconds(10));
        cluster.client().remove("sparse").awaitSuccess();
        target.kill();
        put("b", random(1, LARGE));

        assertThat(heal().dataBytes()).isLessThan(LARGE / 10);
    }

    @Test
    void aDeletedObjectIsNotKeptForItsPiecesWhenItsRoomIsNeeded() {
        start("on");
        put("a", random(1, LARGE));
        cluster.runFor(Duration.ofSeconds(10));
        target.kill();
        cluster.client().remove("a").awaitSuccess();
        put("b", random(2, LARGE));
        target.disk().setCapacity(LARGE * 17L / 10);

        target.restart();
        cluster.runFor(Duration.ofSeconds(8));
        assertThat(cluster.actingOf("b")).contains(target);
        heal();
    }

    @Test
    void anOsdWithoutLargeObjectsNeverOpensTheIndex() {
        missAnEdit("on", SMALL);
        heal();
        cluster.runFor(Duration.ofSeconds(5));

        assertThat(target.pieces().state()).isEqualTo(PieceIndex.State.CLOSED);
    }

    @Test
    void aFalseCandidateIsRejected() {
        start("on");
        put(
                "a",
                ByteBuffer.wrap(random(1, SMALL))
                        .put(CollidingPieces.PIECES.get(0))
                        .array());
        target.kill();
        put(
                "a",
                ByteBuffer.wrap(random(2, SMALL))
                        .put(CollidingPieces.PIECES.get(1))
                        .array());
        DeltaRecord delta = heal().delta();

        assertThat(delta.falseCandidates()).isPositive();
        assertThat(delta.sharedPieces() + delta.fallbacks()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {SMALL, LARGE})
    void aWrongChecksumSendsItWhole(int size) {
        missAnEdit("on", size);
        cluster.beforeNext(
                delivery -> delivery.kind() == PrimaryMessage.Patch.class && literals(delivery).length > 0,
                delivery -> literals(delivery)[0] ^= 1);
        RecoveryRecord record = heal();

        assertThat(record.delta().fallbacks()).isEqualTo(1);
        assertThat(record.pushed()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {SMALL, LARGE})
    void aPatchNeverUndoesTheRemovalThatOvertookIt(int size) {
        missAnEdit("on", size);
        target.restart();
        cluster.beforeNext(
                PrimaryMessage.Challenge.class,
                challenge -> target.process().cutTo(cluster.primaryOf("a").process()));
        cluster.runUntilNext(PrimaryMessage.Challenge.class);
        cluster.client().remove("a").awaitSuccess();
        RecoveryRecord record = heal();

        assertThat(record.pushed()).isZero();
        assertThat(record.delta().fallbacks()).isZero();
    }

    @Test
    void autoChallengesUnderALowRateButLeavesObjectsOfOnePieceAlone() {
        missAnEdit("auto", LARGE);
        cluster.command(new Command.SetConfig("recovery-rate", "1M"));
        assertThat(heal().dataBytes()).isLessThan(LARGE / 10);

        missAnEdit("auto", 100);
        cluster.beforeNext(PrimaryMessage.Ping.class, ping -> {
            throw new AssertionError("the link was measured");
        });
        assertThat(heal().delta().pieces()).isZero();
    }

    private void start(String mode) {
        cluster = SimCluster.withSeed(1)
                .pool("delta", mode)
                .pool("piece-size", 128)
                .pool("log-entries", 0)
                .start();
        target = cluster.actingOf("a").get(2);
        put("bystander", new byte[1]);
    }

    private void missAnEdit(String mode, int size) {
        start(mode);
        byte[] old = random(1, size);
        put("a", old);
        target.kill();
        put(
                "a",
                ByteBuffer.allocate(size + 5)
                        .put(old, 0, size / 3)
                        .put(new byte[5])
                        .put(old, size / 3, size - size / 3)
                        .array());
    }

    private void missACopy(boolean rename) {
        start("on");
        put("a", random(1, LARGE));
        cluster.runFor(Duration.ofSeconds(10));
        target.kill();
        put("b", random(1, LARGE));
        if (rename) {
            cluster.client().remove("a").awaitSuccess();
        }
    }

    private void put(String name, byte[] data) {
        cluster.client().submit(name, new Action.Put(data, "", null)).awaitSuccess();
    }

    private RecoveryRecord heal() {
        cluster.healAndVerify();
        List<RecoveryRecord> records = ((Answer.History) cluster.command(new Command.GetHistory())).records();
        return records.get(records.size() - 1);
    }

    private static byte[] literals(Delivery delivery) {
        return ((PrimaryMessage.Patch) ((ToFollower) delivery.message()).body()).literals();
    }

    private static byte[] random(long seed, int length) {
        byte[] bytes = new byte[length];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }
}
