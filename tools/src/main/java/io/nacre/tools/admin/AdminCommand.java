package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.MapView;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cluster.CommandClient;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A command that talks to the monitors. */
abstract class AdminCommand extends Subcommand {
    abstract void run(CommandContext context, Admin admin) throws IOException;

    /** Refuses bad input before the cluster is asked, so that it is refused even while the cluster is down. */
    void check() {}

    /** Reads any input file, likewise before the cluster is asked. */
    void prepare(CommandContext context) throws IOException {}

    @Override
    protected final void run(CommandContext context) throws IOException {
        try {
            check();
            prepare(context);
        } catch (IllegalArgumentException e) {
            throw new Failure(ExitCode.USAGE, String.valueOf(e.getMessage()), e);
        }
        try (CommandClient session = CommandClient.open(context)) {
            run(context, session.admin());
        }
    }

    /** The map for a command that only reads it, and so works without a quorum. */
    static MapView view(CommandContext context, Admin admin) {
        MapView view = admin.view();
        warnIfOld(context, view.status());
        return view;
    }

    static void warnIfOld(CommandContext context, ClusterStatus status) {
        if (!status.quorum()) {
            context.out()
                    .note("warning: the monitors have no quorum, so this map (epoch " + status.epoch()
                            + ") may be old; see 'osdctl status'");
        }
    }

    static String osds(List<Integer> ids) {
        return ids.isEmpty() ? "-" : ids.stream().map(String::valueOf).collect(Collectors.joining(","));
    }

    static @Nullable Integer primary(List<Integer> acting) {
        return acting.isEmpty() ? null : acting.get(0);
    }
}
