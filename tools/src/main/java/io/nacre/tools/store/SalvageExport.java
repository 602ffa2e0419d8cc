package io.nacre.tools.store;

import io.nacre.osd.store.Layout;
import io.nacre.osd.store.OfflineStore;
import io.nacre.osd.store.PoolSalvage;
import io.nacre.storage.DataDirectory;
import io.nacre.storage.SalvagedStore;
import io.nacre.storage.extent.ExtentStore;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Text;
import io.nacre.tools.files.ExportDirectory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code store export --salvage}: writes what is left of a pool, and reports the rest. */
final class SalvageExport implements PoolSalvage.Sink {
    record Named(String name, String reason) {}

    /**
     * Each list holds at most {@value #MAX_LISTED} entries; the counts are whole.
     *
     * @param failed how many objects are known by name, but were not written
     * @param doubted how many of those written have a doubt of their own
     * @param findings what is wrong with the store or a PG; any object may then be old, or absent without a trace
     */
    record Document(
            long objects,
            long bytes,
            long failed,
            long doubted,
            double seconds,
            boolean complete,
            List<String> findings,
            List<Named> missing,
            List<Named> doubtful) {}

    private static final int MAX_LISTED = 10_000;

    private final long startNanos = System.nanoTime();
    private final ExportDirectory files;
    private final Progress progress;
    private final List<String> findings = new ArrayList<>();
    private final List<Named> missing = new ArrayList<>();
    private final List<Named> doubtful = new ArrayList<>();
    private long objects;
    private long bytes;
    private long failed;
    private long doubted;

    private SalvageExport(ExportDirectory files, Progress progress) {
        this.files = files;
        this.progress = progress;
    }

    static void run(CommandContext context, Path osdDir, @Nullable Path walDir, String pool, Path target)
            throws IOException {
        SalvageExport export;
        try (DataDirectory directory = StoppedOsd.lockToRead(osdDir);
                SalvagedStore store = SalvagedStore.open(directory.db(), Layout.COLUMNS, StoppedOsd.settings(walDir));
                ExtentStore whole = store.withExtents();
                Progress progress = context.out().progress("salvage", -1)) {
            int id = poolId(store, pool);
            export = new SalvageExport(new ExportDirectory(target, context.cluster()), progress);
            store.findings().forEach(export::finding);
            new PoolSalvage(whole, id, export).run(store.findings().isEmpty());
        }
        export.report(context.out());
    }

    @Override
    public void object(String name, long size, OfflineStore.Content content, @Nullable String doubt) {
        try {
            files.write(name, content::writeTo);
            objects++;
            bytes += size;
            if (doubt != null) {
                doubted++;
                list(doubtful, new Named(name, doubt));
            }
        } catch (IOException | Failure e) {
            missing(name, Failure.of(e).reason());
        }
        progress.step(1);
    }

    @Override
    public void missing(String name, String reason) {
        failed++;
        list(missing, new Named(name, reason));
    }

    @Override
    public void finding(String text) {
        list(findings, text);
    }

    private void report(Output out) {
        boolean complete = findings.isEmpty() && failed == 0 && doubted == 0;
        List<String> lines = new ArrayList<>();
        findings.forEach(finding -> lines.add("store: " + finding));
        missing.forEach(object -> lines.add("missing '%s': %s".formatted(object.name, object.reason)));
        doubtful.forEach(object -> lines.add("doubtful '%s': %s".formatted(object.name, object.reason)));
        lines.add("salvaged %s, %s; %s missing, %s doubtful"
                .formatted(Text.count(objects, "object"), Text.bytes(bytes), Text.count(failed), Text.count(doubted)));
        double seconds = (System.nanoTime() - startNanos) / 1e9;
        out.result(
                new Document(objects, bytes, failed, doubted, seconds, complete, findings, missing, doubtful), lines);
        if (!complete) {
            throw Failure.failed("the export is not complete"
                    + (findings.isEmpty()
                            ? ""
                            : ": any file may be an older version or a removed object, and more may be missing than are named")
                    + "; prefer another OSD's copy where there is one");
        }
    }

    /** A pool that was removed and made again has the higher id. */
    private static int poolId(SalvagedStore store, String pool) {
        Map<Integer, String> pools = PoolSalvage.pools(store).descendingMap();
        for (Map.Entry<Integer, String> each : pools.entrySet()) {
            if (each.getValue().equals(pool)) {
                return each.getKey();
            }
        }
        String cause = store.findings().isEmpty() ? "" : " (" + store.findings().get(0) + ")";
        throw new Failure(
                store.findings().isEmpty() ? ExitCode.NOT_FOUND : ExitCode.FAILED,
                "nothing of a pool '" + pool + "' can be read here" + cause + "; "
                        + (pools.isEmpty()
                                ? "try another OSD"
                                : "give one of " + String.join(", ", pools.values())
                                        + ", where a number is the id of a pool whose name is lost"));
    }

    private static <T> void list(List<T> list, T entry) {
        if (list.size() < MAX_LISTED) {
            list.add(entry);
        }
    }
}
