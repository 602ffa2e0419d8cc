package io.nacre.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A store's devices, found by their labels to belong together. A writable open raises the generation in three steps, and
 * a crash after any of them leaves labels that match.
 *
 * <ol>
 *   <li>The data device takes the new generation, and notes what each other device shows so far.
 *   <li>The other devices take it.
 *   <li>Once RocksDB is open, and before any write, the data device drops those notes.
 * </ol>
 */
final class StoreDevices implements AutoCloseable {
    private static final String LOCK = "device.lock";
    private static final String NEW_LOG = "set wal-dir to a new path to start on an empty log";

    private final Path dir;
    private final List<StoreDevice> others;
    private final boolean readOnly;
    private final Map<StoreDevice, Optional<DeviceLabel>> found = new LinkedHashMap<>();
    private final Map<StoreDevice, LockFile> locks = new LinkedHashMap<>();
    private @Nullable DeviceLabel label;

    private StoreDevices(Path dir, RocksStore.Settings settings) {
        this.dir = dir.toAbsolutePath().normalize();
        readOnly = settings.readOnly();
        StoreDevice wal = new StoreDevice(StoreDevice.Role.WAL, Objects.requireNonNullElse(settings.walDir(), dir));
        others = wal.dir().equals(this.dir) ? List.of() : List.of(wal);
    }

    /**
     * Changes nothing.
     *
     * @throws WrongDeviceException if a device is missing, another store's, or of another time
     */
    static StoreDevices check(Path dir, RocksStore.Settings settings) throws IOException {
        var devices = new StoreDevices(dir, settings);
        try {
            devices.compareLabels();
            return devices;
        } catch (IOException | RuntimeException e) {
            devices.close();
            throw e;
        }
    }

    /** Whether a label vouches for the log. Format 1 has none. */
    boolean logIsLabelled() {
        return label != null && found.values().stream().allMatch(Optional::isPresent);
    }

    /** Whether the label says that the store was open, and so that some writes may be in its log alone. */
    boolean needsLog() {
        return label != null && !label.clean();
    }

    /** Creates and locks the devices that are new. This is the first change to any of them. */
    void lock() throws IOException {
        for (StoreDevice device : others) {
            if (!locks.containsKey(device)) {
                Directories.create(device.dir());
                locks.put(device, LockFile.take(device.dir(), LOCK, false));
                if (!Optional.ofNullable(DeviceLabel.read(device.dir())).equals(found.get(device))) {
                    throw LockFile.inUse(device.dir());
                }
            }
        }
    }

    /** Steps 1 and 2. */
    void raiseGeneration(String owner) throws IOException {
        var random = new SecureRandom();
        List<DeviceLabel.Member> members = new ArrayList<>();
        found.forEach((device, shown) -> members.add(new DeviceLabel.Member(device, nonceOf(shown))));
        DeviceLabel old = label != null
                ? label
                : new DeviceLabel(
                        StoreDevice.Role.DATA,
                        random.nextLong(),
                        owner,
                        0,
                        DeviceLabel.NONE,
                        !holdsLogFiles(),
                        List.of());
        DeviceLabel raised = new DeviceLabel(
                StoreDevice.Role.DATA,
                old.store(),
                owner.isEmpty() ? old.owner() : owner,
                old.generation() + 1,
                random.nextLong() | 1,
                old.clean(),
                members);
        raised.write(dir);
        label = raised;
        for (StoreDevice device : others) {
            raised.on(device.role()).write(device.dir());
        }
    }

    /** Step 3. */
    void markOpen() throws IOException {
        for (StoreDevice device : others) {
            // From here on a missing log is a loss, so a power cut must not take RocksDB's new file.
            Directories.sync(device.dir());
        }
        Objects.requireNonNull(label).settled(false).write(dir);
    }

    void markClean() throws IOException {
        Objects.requireNonNull(label).settled(true).write(dir);
    }

    @Override
    public void close() {
        locks.values().forEach(LockFile::close);
    }

    private void compareLabels() throws IOException {
        label = DeviceLabel.read(dir);
        for (StoreDevice device : others) {
            Optional<DeviceLabel> shown = Optional.ofNullable(DeviceLabel.read(device.dir()));
            found.put(device, shown);
            refuseDataDirectory(device);
            if (label == null) {
                compareWithoutLabel(device, shown);
            } else {
                compare(label, device, shown);
            }
            // A copy of a running store has the same labels as the store itself.
            if (!readOnly && Files.exists(device.dir().resolve(LOCK))) {
                locks.put(device, LockFile.take(device.dir(), LOCK, false));
            }
        }
        if (label != null && !label.clean() && others.size() < label.members().size()) {
            throw refusal(
                    "the store in %s was not stopped cleanly, and its write-ahead log is in %s; give that as its"
                            + " wal-dir, which can be dropped after a clean stop",
                    dir, label.members().get(0).device().dir());
        }
    }

    private void refuseDataDirectory(StoreDevice device) {
        if (Files.exists(device.dir().resolve(StoreFiles.CURRENT))
                || (Files.exists(device.dir().resolve(DataDirectory.FORMAT)) && !dir.startsWith(device.dir()))) {
            throw refusal(
                    "the wal-dir %s is a data directory; check the mounts, and the paths in nacre.toml", device.dir());
        }
    }

    private void compareWithoutLabel(StoreDevice device, Optional<DeviceLabel> shown) throws IOException {
        boolean hasLogs = !StoreFiles.LOG.in(device.dir()).isEmpty();
        if (!Files.exists(dir.resolve(StoreFiles.CURRENT)) && !Files.exists(dir.resolve(SyncMark.FILE))) {
            if (shown.isPresent() || hasLogs) {
                throw refusal(
                        "%s holds the write-ahead log of %s, but %s holds no store; mount the store's device, or give"
                                + " each daemon its own wal-dir. Only if that store is lost, empty the wal-dir",
                        device.dir(), shown.map(DeviceLabel::describe).orElse("a daemon"), dir);
            }
        } else if (shown.isPresent()) {
            throw refusal(
                    "%s holds the write-ahead log of %s, but the store in %s has no label, so it is another one or an"
                            + " older copy; mount the pair that belongs together. If the store was stopped cleanly, "
                            + NEW_LOG,
                    device.dir(),
                    shown.get().describe(),
                    dir);
        } else if (!hasLogs && !readOnly && StoreFiles.lastWalDir(dir).equals(Optional.of(device.dir()))) {
            throw notMounted(device, "if it is lost and the store was stopped cleanly, " + NEW_LOG);
        }
    }

    private void compare(DeviceLabel data, StoreDevice device, Optional<DeviceLabel> shown) throws IOException {
        if (shown.isPresent() && shown.get().store() != data.store()) {
            throw refusal(
                    "%s holds the write-ahead log of %s, but %s holds the store of %s; check the mounts, and that"
                            + " nacre.toml gives each daemon its own dir and wal-dir%s",
                    device.dir(), shown.get().describe(), dir, data.describe(), data.clean() ? ", or " + NEW_LOG : "");
        }
        Optional<DeviceLabel.Member> member = data.member(device.role());
        long nonce = nonceOf(shown);
        if (member.isPresent()
                && (nonce == data.nonce() || nonce == member.get().earlierNonce())) {
            return;
        }
        boolean later = shown.isPresent() && shown.get().generation() >= data.generation();
        boolean holdsWrites = WalSpan.holdsWrites(device.dir());
        // An empty directory at the usual path is far more often a missing mount than a wish for a new log.
        boolean chosen = member.isEmpty() || !member.get().device().equals(device);
        if (data.clean() && !later && !holdsWrites && (chosen || readOnly)) {
            return;
        }
        String otherwise = data.clean()
                ? "if that is lost, " + NEW_LOG
                : "if that is lost, move both away, start blank and let the cluster refill the store";
        if (member.isEmpty() && !data.clean()) {
            throw refusal(
                    "the store in %s was not stopped cleanly, and keeps its write-ahead log there, not in %s; start it"
                            + " without wal-dir, and add that after a clean stop",
                    dir, device.dir());
        } else if (shown.isPresent()) {
            throw refusal(
                    "the store in %s is at generation %d, but the write-ahead log in %s is of %s generation %d, so one"
                            + " of them is a copy; mount or restore the pair from the same instant, or %s",
                    dir,
                    data.generation(),
                    device.dir(),
                    later ? "a later start, in" : "the earlier",
                    shown.get().generation(),
                    otherwise);
        } else if (holdsWrites) {
            throw refusal(
                    "%s holds a write-ahead log without the label of %s; mount that store's own wal-dir, or %s",
                    device.dir(), data.describe(), otherwise);
        }
        throw notMounted(
                device,
                chosen
                        ? "the store was not stopped cleanly, and last had it in "
                                + member.orElseThrow().device().dir()
                        : otherwise);
    }

    private WrongDeviceException notMounted(StoreDevice device, String otherwise) {
        return refusal(
                "%s is missing or empty, but the store in %s needs its write-ahead log; mount the wal-dir or move it"
                        + " there; %s",
                device.dir(), dir, otherwise);
    }

    private boolean holdsLogFiles() throws IOException {
        return !StoreFiles.LOG.in(others.isEmpty() ? dir : others.get(0).dir()).isEmpty();
    }

    private static long nonceOf(Optional<DeviceLabel> shown) {
        return shown.map(DeviceLabel::nonce).orElse(DeviceLabel.NONE);
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private static WrongDeviceException refusal(String format, Object... values) {
        return new WrongDeviceException(format.formatted(values));
    }
}
