package io.nacre.tools.objects;

import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cluster.CommandClient;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;

/** A command that may also be a line of a batch. */
public abstract class ObjectCommand extends Subcommand {
    /** In the order that help lists them. */
    public static final List<Class<?>> ALL = List.of(
            WriteCommands.Put.class,
            GetCommand.class,
            WriteCommands.Remove.class,
            QueryCommands.Stat.class,
            QueryCommands.ListNames.class,
            WriteCommands.Append.class,
            WriteCommands.Write.class,
            WriteCommands.Truncate.class,
            WriteCommands.Concat.class,
            WriteCommands.SetMetadata.class,
            ChecksumCommand.class);

    static final String STREAM = "-";

    /** A batch parses every line into the same instance, so the operation must not read its fields. */
    abstract ObjectOperation plan(CommandContext context);

    @Override
    protected final void run(CommandContext context) throws IOException {
        ObjectOperation operation = plan(context);
        operation.checkInput();
        try (CommandClient session = CommandClient.open(context)) {
            TransferBar bar = new TransferBar();
            session.admin().watch(bar);
            CompletableFuture<ObjectOperation.Result> running =
                    operation.start().apply(session.client().async());
            // A bar would run through bytes that are being typed, or shown by a pager.
            if (!operation.alone()) {
                bar.showUntil(
                        running,
                        context.out(),
                        getClass().getAnnotation(Command.class).name());
            }
            ObjectOperation.Result result = running.join();
            if (result.kind() != ObjectOperation.Kind.STREAMED) {
                context.out().result(result.document(), result.lines());
            }
            if (result.fault() != null) {
                throw result.fault();
            }
        }
    }
}
