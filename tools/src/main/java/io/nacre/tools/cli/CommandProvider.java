package io.nacre.tools.cli;

import java.util.List;

/** Adds top-level commands to {@code osdctl}. Implementations are found through {@link java.util.ServiceLoader}. */
public interface CommandProvider {
    /**
     * Classes annotated with picocli's {@code @Command}. Each extends {@link Subcommand}, or is a plain class that only
     * lists {@code subcommands} which do.
     */
    List<Class<?>> commands();
}
