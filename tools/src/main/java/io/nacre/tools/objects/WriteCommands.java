package io.nacre.tools.objects;

import io.nacre.client.AsyncNacreClient;
import io.nacre.client.Content;
import io.nacre.client.Receipt;
import io.nacre.client.WriteOptions;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.SizeConverter;
import io.nacre.tools.cli.Text;
import io.nacre.tools.files.ObjectNames;
import io.nacre.tools.objects.ObjectOperation.Result;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that change one object. */
final class WriteCommands {
    private static final String FILE = "The bytes; - is stdin.";

    private WriteCommands() {}

    record Written(String name, long size, String version, String crc32c) {}

    /** What they all take. */
    abstract static class Change extends ObjectCommand {
        @Mixin
        ObjectArguments target = new ObjectArguments();

        @Mixin
        ConditionOptions condition = new ConditionOptions();
    }

    @Command(name = "put", description = "Store a file as an object, atomically at any size.")
    static final class Put extends Change {
        @Parameters(index = "2", paramLabel = "FILE", description = FILE)
        String file = "";

        @Option(names = "--meta", paramLabel = "KEY=VALUE", description = "Metadata to store with it.")
        Map<String, String> metadata = new TreeMap<>();

        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            WriteOptions options = condition.options().withMetadata(metadata);
            return upload(context, id, file, (client, content) -> client.put(id.pool(), id.name(), content, options));
        }
    }

    @Command(name = "append", description = "Add a file's bytes at an object's end.")
    static final class Append extends Change {
        @Parameters(index = "2", paramLabel = "FILE", description = FILE)
        String file = "";

        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            WriteOptions options = condition.options();
            return upload(
                    context, id, file, (client, content) -> client.append(id.pool(), id.name(), content, options));
        }
    }

    @Command(name = "write", description = "Overwrite part of an object; a gap fills with zeros.")
    static final class Write extends Change {
        @Parameters(index = "2", paramLabel = "FILE", description = FILE)
        String file = "";

        @Option(
                names = "--offset",
                paramLabel = "N",
                required = true,
                converter = SizeConverter.class,
                description = "Where the bytes go.")
        long offset;

        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            WriteOptions options = condition.options();
            long at = offset;
            return upload(
                    context, id, file, (client, content) -> client.write(id.pool(), id.name(), at, content, options));
        }
    }

    @Command(name = "truncate", description = "Cut an object, or extend it with zeros.")
    static final class Truncate extends Change {
        @Parameters(index = "2", paramLabel = "SIZE", converter = SizeConverter.class, description = "Its new size.")
        long size;

        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            WriteOptions options = condition.options();
            long newSize = size;
            return ObjectOperation.of(client -> confirm(id, client.truncate(id.pool(), id.name(), newSize, options)));
        }
    }

    @Command(name = "concat", description = "Replace an object by objects of its pool, joined.")
    static final class Concat extends Change {
        @Parameters(index = "2..*", arity = "1..*", paramLabel = "SOURCE", description = "The parts, in order.")
        List<String> sources = new ArrayList<>();

        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            WriteOptions options = condition.options();
            List<String> parts = sources.stream().map(ObjectNames::check).toList();
            return ObjectOperation.alone(client -> confirm(id, client.concat(id.pool(), id.name(), parts, options)));
        }
    }

    @Command(name = "set-meta", description = "Replace an object's metadata, which 'stat' shows.")
    static final class SetMetadata extends Change {
        @Parameters(index = "2..*", paramLabel = "KEY=VALUE", description = "The entries; none clears it.")
        Map<String, String> metadata = new TreeMap<>();

        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            WriteOptions options = condition.options().withMetadata(metadata);
            return ObjectOperation.of(client -> confirm(id, client.setMetadata(id.pool(), id.name(), options)));
        }
    }

    @Command(name = "rm", description = "Remove an object.")
    static final class Remove extends Change {
        @Override
        ObjectOperation plan(CommandContext context) {
            ObjectArguments.Id id = target.id();
            WriteOptions options = condition.options();
            Result removed = Result.confirmation(Map.of("removed", id.name()), "removed " + id.name());
            return ObjectOperation.of(
                    client -> client.remove(id.pool(), id.name(), options).thenApply(receipt -> removed));
        }
    }

    private static ObjectOperation upload(
            CommandContext context,
            ObjectArguments.Id id,
            String file,
            BiFunction<AsyncNacreClient, Content, CompletableFuture<Receipt>> send) {
        if (file.equals(ObjectCommand.STREAM)) {
            Content stdin = Content.of(context.in());
            return ObjectOperation.alone(client -> confirm(id, send.apply(client, stdin)));
        }
        Path path = Path.of(file);
        return new ObjectOperation(path, null, false, client -> confirm(id, send.apply(client, Content.of(path))));
    }

    private static CompletableFuture<Result> confirm(ObjectArguments.Id id, CompletableFuture<Receipt> write) {
        return write.thenApply(receipt -> Result.confirmation(
                new Written(
                        id.name(),
                        receipt.size(),
                        receipt.version().toString(),
                        HexFormat.of().toHexDigits(receipt.crc32c())),
                id.name() + ": " + Text.bytes(receipt.size()) + ", version " + receipt.version()));
    }
}
