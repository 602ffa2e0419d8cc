package io.nacre.tools.objects;

import io.nacre.client.ObjectInfo;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Text;
import io.nacre.tools.objects.ObjectOperation.Result;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that describe objects. */
final class QueryCommands {
    private QueryCommands() {}

    record Described(
            String name,
            long size,
            String version,
            String crc32c,
            Map<String, String> metadata,
            @Nullable Instant modified) {
        static Described of(ObjectInfo info) {
            return new Described(
                    info.name(),
                    info.size(),
                    info.version().toString(),
                    HexFormat.of().toHexDigits(info.crc32c()),
                    info.metadata(),
                    info.modified());
        }

        List<String> lines() {
            List<String> lines = new ArrayList<>(List.of(
                    "name     " + name,
                    "size     " + size + (size < 1024 ? "" : " (" + Text.bytes(size) + ")"),
                    "version  " + version,
                    "crc32c   " + crc32c));
            if (modified != null) {
                lines.add("modified " + modified);
            }
            metadata.forEach((key, value) -> lines.add("meta     " + key + "=" + value));
            return lines;
        }
    }

    @Command(name = "stat", description = "Show an object's size, version, checksum, time and metadata.")
    static final class Stat extends ObjectCommand {
        @Mixin
        ObjectArguments target = new ObjectArguments();

        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            return ObjectOperation.of(client -> client.stat(id.pool(), id.name())
                    .thenApply(Described::of)
                    .thenApply(described -> Result.answer(described, described.lines())));
        }
    }

    @Command(name = "ls", description = "List a pool's objects, sorted by name.")
    static final class ListNames extends ObjectCommand {
        @Parameters(paramLabel = "POOL", description = "The pool.")
        String pool = "";

        @Option(names = "--prefix", paramLabel = "P", description = "Only the names that start with this.")
        String prefix = "";

        @Override
        ObjectOperation plan(CommandContext context) {
            String inPool = pool;
            String start = prefix;
            return ObjectOperation.alone(
                    client -> client.list(inPool, start).thenApply(names -> Result.answer(names, names)));
        }
    }
}
