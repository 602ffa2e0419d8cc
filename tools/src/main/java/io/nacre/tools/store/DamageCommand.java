package io.nacre.tools.store;

import io.nacre.osd.store.DamageInjector;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.SizeConverter;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "damage", description = "For drills: damage one object of this replica on purpose.")
final class DamageCommand extends Subcommand {
    record Document(String pool, String object, DamageInjector.How how) {}

    @Parameters(index = "0", paramLabel = "OSD_DIR", description = "The data directory, as 'cluster ps' shows it.")
    Path osdDir = Path.of("");

    @Parameters(index = "1", paramLabel = "POOL", description = "The pool.")
    String pool = "";

    @Parameters(index = "2", paramLabel = "NAME", description = "The object.")
    String name = "";

    @Option(
            names = "--how",
            paramLabel = "HOW",
            required = true,
            description = "flip a data byte; drop the object behind the tree's back; alter its leaf; "
                    + "or forget the object, leaf and all.")
    DamageInjector.How how = DamageInjector.How.FLIP;

    @Option(
            names = "--offset",
            paramLabel = "N",
            converter = SizeConverter.class,
            description = "The byte to flip (default: 0).")
    long offset;

    @Option(names = "--wal-dir", paramLabel = "DIR", description = "The OSD's wal-dir, if it has one.")
    @Nullable
    Path walDir;

    @Option(names = "--yes", description = "Confirm that this copy is to be damaged.")
    boolean yes;

    @Override
    protected void run(CommandContext context) {
        if (!yes) {
            throw Failure.failed("this damages a copy of '" + name + "' for good; if others are sound, add --yes");
        }
        DamageInjector.Result result;
        try (StoppedOsd osd = StoppedOsd.openToDamage(osdDir, walDir)) {
            result = osd.damage(pool, name, how, offset);
        }
        switch (result) {
            case NO_OBJECT ->
                throw new Failure(
                        ExitCode.NOT_FOUND,
                        "this OSD holds no object '" + name + "' of pool '" + pool + "'; see 'osdctl locate'");
            case NO_BYTE ->
                throw Failure.usage("'" + name + "' stores no byte at offset " + offset + "; choose another --offset");
            case DONE ->
                context.out().result(new Document(pool, name, how), "damaged '" + name + "' by " + Text.word(how));
        }
    }
}
