package io.nacre.storage;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The piece index in a directory of its own. Until it is opened it costs a look at that directory. */
public final class ChroniclePieceIndex implements PieceIndex {
    private static final Logger LOG = LoggerFactory.getLogger(ChroniclePieceIndex.class);

    private final Path dir;
    private CompletableFuture<Optional<PieceMap>> opening = CompletableFuture.completedFuture(Optional.empty());
    private @Nullable PieceMap map;
    private State state = State.CLOSED;
    private long maxBytes;
    private long mostHeld;

    public ChroniclePieceIndex(Path dir) {
        this.dir = dir;
        this.mostHeld = files().stream().mapToLong(File::length).sum() / PLACE_BYTES;
    }

    @Override
    public void open(long bytes) {
        if (bytes != maxBytes && state() != State.UNUSABLE) {
            maxBytes = bytes;
            reopen(false);
        }
    }

    @Override
    public State state() {
        if (state == State.OPENING && opening.isDone()) {
            map = opening.join().orElse(null);
            state = map == null ? State.UNUSABLE : State.READY;
            mostHeld = 0;
        }
        if (state == State.READY && map != null && map.size() >= maxBytes / PLACE_BYTES) {
            state = State.FULL;
        }
        return state;
    }

    @Override
    public long size() {
        return state() != State.OPENING && map != null ? map.size() : mostHeld;
    }

    @Override
    public void add(Place place) {
        try {
            if (state() == State.READY && map != null) {
                map.add(place);
            }
        } catch (IllegalStateException noRoom) {
            LOG.debug("the piece index has no more room", noRoom);
            state = State.FULL;
        } catch (RuntimeException | InternalError | AssertionError e) {
            giveUp(e);
        }
    }

    @Override
    public List<Place> find(long prefix, int bits) {
        try {
            if (state() != State.OPENING && map != null && bits >= KEY_BITS) {
                List<Place> places = map.under(prefix);
                places.removeIf(place -> Long.numberOfLeadingZeros(place.hash() ^ prefix) < Math.min(bits, Long.SIZE));
                return places;
            }
        } catch (RuntimeException | InternalError | AssertionError e) {
            giveUp(e);
        }
        return List.of();
    }

    @Override
    public void clear() {
        if (state() == State.READY || state == State.FULL) {
            reopen(true);
        }
    }

    /** Waits for an opening that is under way. */
    @Override
    public void close() {
        opening.join().ifPresent(PieceMap::close);
        opening = CompletableFuture.completedFuture(Optional.empty());
        map = null;
        maxBytes = 0;
        state = State.CLOSED;
    }

    private void reopen(boolean afresh) {
        long bytes = maxBytes;
        map = null;
        state = State.OPENING;
        opening = opening.thenApplyAsync(previous -> load(previous, bytes, afresh), task -> {
            Thread thread = new Thread(task, "nacre-piece-index");
            thread.setDaemon(true);
            thread.start();
        });
    }

    private Optional<PieceMap> load(Optional<PieceMap> previous, long bytes, boolean afresh) {
        try {
            previous.ifPresent(PieceMap::close);
            if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
                LOG.warn(
                        "the piece index needs a full JDK, and this Java has no compiler; recovery goes on without it");
                return Optional.empty();
            }
            File file = Files.createDirectories(dir).resolve(bytes + ".map").toFile();
            for (File other : files()) {
                if (afresh || !other.equals(file)) {
                    Files.delete(other.toPath());
                }
            }
            return Optional.of(load(file, bytes / PLACE_BYTES));
        } catch (IOException | RuntimeException | Error e) {
            LOG.warn("the piece index in {} is unusable ({}); recovery goes on without it", dir, e.toString());
            return Optional.empty();
        }
    }

    private static PieceMap load(File file, long capacity) throws IOException {
        if (!file.exists()) {
            LOG.info("the piece index {} is missing; starting an empty one", file);
            return new PieceMap(file, capacity);
        }
        try {
            PieceMap stored = new PieceMap(file, capacity);
            if (stored.repairs() > 0) {
                LOG.warn("the piece index {} was left locked or damaged; made {} repairs", file, stored.repairs());
            }
            LOG.info("opened the piece index {}, with {} places", file, stored.size());
            return stored;
        } catch (IOException | RuntimeException | InternalError | AssertionError e) {
            LOG.warn("the piece index {} is corrupt ({}); starting an empty one", file, e.toString());
            Files.delete(file.toPath());
            return new PieceMap(file, capacity);
        }
    }

    /** A fault in mapped memory arrives as an InternalError. The next start checks the file. */
    private void giveUp(Throwable cause) {
        LOG.warn("the piece index in {} has failed ({}); recovery goes on without it", dir, cause.toString());
        map = null;
        state = State.UNUSABLE;
    }

    private List<File> files() {
        File[] files = dir.toFile().listFiles((parent, name) -> name.matches("\\d+\\.map"));
        return files == null ? List.of() : List.of(files);
    }
}
