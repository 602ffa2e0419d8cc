package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.storage.ChroniclePieceIndex;
import io.nacre.storage.PieceIndex;
import io.nacre.storage.PieceIndex.Place;
import io.nacre.storage.PieceIndex.State;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the simulator's piece index to the real one, and the real one to its promise never to fail a recovery. */
class PieceIndexContractTest {
    private static final int BYTES = 1 << 20;
    private static final Place PLACE = new Place(0xABCDE_F0123456789L, 1, 2, 3);

    @TempDir
    Path dir;

    private final MemoryPieceIndex fake = new MemoryPieceIndex(Runnable::run);

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void findsByPrefixAndOutlivesItsProcess(boolean real) {
        try (PieceIndex index = index(real)) {
            index.add(PLACE);
            assertThat(index.state()).isEqualTo(State.CLOSED);
            assertThat(index.size()).isZero();
            assertThat(open(index, BYTES).find(PLACE.hash(), 64)).isEmpty();

            Place neighbour = new Place(PLACE.hash() ^ (1L << 36), 1, 2, 9);
            index.add(PLACE);
            index.add(neighbour);
            assertThat(index.find(PLACE.hash(), 27)).containsExactlyInAnyOrder(PLACE, neighbour);
            assertThat(index.find(PLACE.hash() ^ 1, 28)).containsExactly(PLACE);
            assertThat(index.find(PLACE.hash() ^ 1, 160)).isEmpty();
            assertThat(index.find(PLACE.hash(), PieceIndex.KEY_BITS - 1)).isEmpty();

            IntStream.of(5, 6, 7, 7).forEach(object -> index.add(new Place(PLACE.hash(), 1, object, 0)));
            assertThat(index.find(PLACE.hash(), 64)).extracting(Place::object).containsExactly(7L, 6L, 5L);
        }
        try (PieceIndex index = index(real)) {
            assertThat(index.size()).isGreaterThanOrEqualTo(4);
            assertThat(open(index, BYTES).size()).isEqualTo(4);
            assertThat(index.find(PLACE.hash(), 64)).hasSize(3);
            assertThat(open(index, 2 * BYTES).size()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void staysWithinItsSizeAndAnswersWhenFull(boolean real) throws IOException {
        try (PieceIndex index = open(index(real), BYTES)) {
            index.add(PLACE);
            new Random(1).longs(BYTES / 32).forEach(hash -> index.add(new Place(hash, 1, 2, 3)));
            assertThat(index.state()).isEqualTo(State.FULL);
            assertThat(index.size())
                    .isBetween(BYTES / PieceIndex.PLACE_BYTES * 9L / 10, (long) BYTES / PieceIndex.PLACE_BYTES);
            assertThat(index.find(PLACE.hash(), 64)).containsExactly(PLACE);
            if (real) {
                assertThat(Files.size(file())).isLessThanOrEqualTo(BYTES);
            }
            index.clear();
            assertThat(open(index, BYTES).state()).isEqualTo(State.READY);
            assertThat(index.size()).isZero();
        }
    }

    /** From the start it destroys the header. Further on it hits entries, and sets the segments' locks as a kill may. */
    @ParameterizedTest
    @ValueSource(ints = {0, 4096})
    void anOverwrittenFileServesAgain(int from) throws IOException {
        try (PieceIndex index = open(index(true), BYTES)) {
            index.add(PLACE);
        }
        try (var file = new RandomAccessFile(file().toFile(), "rw")) {
            byte[] noise = new byte[(int) file.length() - from];
            new Random(from).nextBytes(noise);
            file.seek(from);
            file.write(noise);
        }
        try (PieceIndex index = open(index(true), BYTES)) {
            assertThat(index.find(PLACE.hash(), 64)).isEmpty();
            index.add(PLACE);
            assertThat(index.find(PLACE.hash(), 64)).containsExactly(PLACE);
        }
    }

    @Test
    void anIndexThatCannotBeCreatedIsUnusableAndEmpty() throws IOException {
        try (PieceIndex index = open(new ChroniclePieceIndex(Files.createFile(dir.resolve("a file"))), BYTES)) {
            index.add(PLACE);
            assertThat(index.state()).isEqualTo(State.UNUSABLE);
            assertThat(index.find(PLACE.hash(), 64)).isEmpty();
        }
    }

    @Test
    void chroniclesAnalyticsAreNotInTheBuild() {
        assertThat(getClass().getResource("/net/openhft/chronicle/analytics/Analytics.class"))
                .isNull();
    }

    private PieceIndex index(boolean real) {
        return real ? new ChroniclePieceIndex(dir) : fake;
    }

    private Path file() {
        return dir.resolve(BYTES + ".map");
    }

    private static PieceIndex open(PieceIndex index, long bytes) {
        index.open(bytes);
        for (int waited = 0; index.state() == State.OPENING; waited++) {
            assertThat(waited).as("milliseconds until it opens").isLessThan(120_000);
            LockSupport.parkNanos(1_000_000);
        }
        return index;
    }
}
