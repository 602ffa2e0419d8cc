package io.nacre.tools.store;

import io.nacre.osd.store.OfflineStore;
import io.nacre.protocol.map.PgId;
import io.nacre.storage.CorruptionException;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import io.nacre.tools.files.ExportDirectory;
import io.nacre.tools.objects.FailureCounter;
import io.nacre.tools.objects.Pipeline;
import io.nacre.tools.objects.TransferResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "store",
        description = "Read a stopped OSD's directory, or damage it for a drill.",
        subcommands = {StoreCommands.Export.class, StoreCommands.Verify.class, DamageCommand.class})
public final class StoreCommands {
    private StoreCommands() {}

    /** A command on one OSD's directory. */
    abstract static class OnStore extends Subcommand {
        @Parameters(index = "0", paramLabel = "OSD_DIR", description = "The data directory, as 'cluster ps' shows it.")
        Path osdDir = Path.of("");

        @Option(names = "--wal-dir", paramLabel = "DIR", description = "The OSD's wal-dir, if it has one.")
        @Nullable
        Path walDir;

        abstract void run(CommandContext context, OfflineStore store) throws IOException;

        @Override
        protected void run(CommandContext context) throws IOException {
            try (StoppedOsd osd = StoppedOsd.open(osdDir, walDir)) {
                run(context, osd.contents());
            }
        }
    }

    @Command(name = "export", description = "Write this one replica's objects out as files, without using the tree.")
    static final class Export extends OnStore {
        @Parameters(index = "1", paramLabel = "POOL", description = "The pool.")
        String pool = "";

        @Parameters(index = "2", paramLabel = "DIR", description = "Created if it is missing.")
        Path directory = Path.of("");

        @Option(
                names = "--salvage",
                description =
                        "Read what is left of a store that refuses to start, and say what is missing or doubtful.")
        boolean salvage;

        @Override
        protected void run(CommandContext context) throws IOException {
            if (salvage) {
                SalvageExport.run(context, osdDir, walDir, pool, directory);
                return;
            }
            try {
                super.run(context);
            } catch (CorruptionException e) {
                throw StoppedOsd.pointingAtSalvage(e);
            }
        }

        @Override
        void run(CommandContext context, OfflineStore store) throws IOException {
            Output out = context.out();
            List<String> pools = store.pools();
            if (!pools.contains(pool)) {
                throw new Failure(
                        ExitCode.NOT_FOUND,
                        "this OSD holds nothing of a pool '" + pool + "'; "
                                + (pools.isEmpty() ? "try another OSD" : Text.suggest(pool, pools)));
            }
            ExportDirectory files = new ExportDirectory(directory, context.cluster());
            FailureCounter failures = new FailureCounter(out);
            TransferResult.Meter meter = new TransferResult.Meter();
            Pipeline pipeline = new Pipeline();
            try (Progress progress = out.progress("export", -1)) {
                store.forEach(pool, (name, version, size, content) -> {
                    pipeline.submit(
                            size,
                            () -> files.start(name, content::writeTo),
                            file -> meter.add(size),
                            failure -> failures.add(failure.at("'" + name + "'")));
                    progress.step(1);
                });
                pipeline.drain();
            } finally {
                files.sync();
            }
            List<PgId> partial = store.recovering(pool);
            Failure unfinished = partial.isEmpty()
                    ? null
                    : Failure.failed("this OSD was in mid-recovery of " + PgId.name(partial)
                            + ", so files may be missing or stale; export another OSD");
            if (unfinished != null && failures.count() > 0) {
                out.error(unfinished); // The report ends the command.
            }
            meter.report(out, "exported", failures);
            if (unfinished != null) {
                throw unfinished;
            }
        }
    }

    @Command(name = "verify", description = "Recompute every checksum and tree; exit 1 on a mismatch.")
    static final class Verify extends OnStore {
        @Override
        void run(CommandContext context, OfflineStore store) {
            OfflineStore.Verification result = store.verify();
            List<String> lines = new ArrayList<>(result.faults());
            lines.add("checked %s, %s: %s"
                    .formatted(
                            Text.count(result.objects(), "object"),
                            Text.bytes(result.bytes()),
                            Text.count(result.faults().size(), "fault")));
            context.out().result(result, lines);
            if (!result.faults().isEmpty()) {
                throw Failure.failed(
                        "the store is damaged; if the other replicas are sound, start this OSD blank to refill it");
            }
        }
    }
}
