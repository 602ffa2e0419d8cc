package io.nacre.tools.objects;

import io.nacre.client.Destination;
import io.nacre.client.ObjectVersion;
import io.nacre.client.ReadOptions;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.SizeConverter;
import io.nacre.tools.objects.ObjectOperation.Result;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "get", description = "Read an object into a file, which a failure leaves as it was.")
final class GetCommand extends ObjectCommand {
    @Mixin
    ObjectArguments target = new ObjectArguments();

    @Parameters(index = "2", paramLabel = "FILE", description = "Where the bytes go; - is stdout.")
    String file = "";

    @Option(names = "--offset", paramLabel = "N", converter = SizeConverter.class, description = "Start here.")
    long offset;

    @Option(
            names = "--length",
            paramLabel = "N",
            converter = SizeConverter.class,
            description = "Read at most this much.")
    long length = Long.MAX_VALUE;

    @Option(names = "--if-version", paramLabel = "VERSION", description = "Only if 'stat' would show this version.")
    @Nullable
    String version;

    /** By its path, a redirected stdout would be replaced, and lose what it held. */
    boolean writesToStdout() {
        return List.of(STREAM, "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1").contains(file);
    }

    @Override
    ObjectOperation plan(CommandContext context) {
        ObjectArguments.Id id = target.id();
        ReadOptions range = ReadOptions.WHOLE.range(offset, length);
        ReadOptions options = version == null ? range : range.ifVersion(ObjectVersion.parse(version));
        if (writesToStdout()) {
            return ObjectOperation.alone(client -> client.get(
                            id.pool(), id.name(), Destination.of(context.out().data()), options)
                    .thenApply(info ->
                            new Result(ObjectOperation.Kind.STREAMED, QueryCommands.Described.of(info), List.of())));
        }
        Path path = Path.of(file);
        Path parent = path.toAbsolutePath().getParent();
        if (parent == null || Files.isDirectory(path) || !Files.isDirectory(parent)) {
            throw Failure.usage("cannot write '" + path + "'; name a file in a directory that exists");
        }
        return new ObjectOperation(
                null,
                path,
                false,
                client -> client.get(id.pool(), id.name(), Destination.of(path), options)
                        .thenApply(info -> new Result(
                                ObjectOperation.Kind.CONFIRMATION, QueryCommands.Described.of(info), List.of())));
    }
}
