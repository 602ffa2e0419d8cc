package io.nacre.tools.admin;

import io.nacre.tools.cli.Context;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.daemon.DaemonMain;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "osd", description = "Run an OSD.", subcommands = OsdCommands.Run.class)
public final class OsdCommands {
    private OsdCommands() {}

    @Command(name = "run", description = "Run one OSD of nacre.toml in the foreground, until SIGTERM.")
    static final class Run extends Subcommand {
        @Parameters(paramLabel = "NAME", description = "Such as osd.2, or just 2.")
        String name = "";

        @Override
        protected void run(Context context) throws IOException {
            DaemonMain.foreground(context.cluster(), DaemonNames.osd(name));
        }
    }
}
