package io.nacre.tools.cli;

import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A leaf of the command tree. It reports an error by throwing, best a {@link Failure}. */
public abstract class Subcommand implements Callable<Integer> {
    /** The root of the tree, which holds the global flags. */
    public interface Root {
        CommandContext context();
    }

    @Spec
    private @Nullable CommandSpec spec;

    protected abstract void run(CommandContext context) throws Exception;

    @Override
    public final Integer call() throws Exception {
        run(((Root) Objects.requireNonNull(spec).root().userObject()).context());
        return ExitCode.DONE.code();
    }
}
