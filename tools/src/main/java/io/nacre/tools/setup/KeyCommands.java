package io.nacre.tools.setup;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import io.nacre.wire.Role;
import io.nacre.wire.auth.Key;
import io.nacre.wire.auth.KeyFileException;
import io.nacre.wire.host.Transport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "key",
        description = "Hand out keys, and make a new one.",
        subcommands = {KeyCommands.Export.class, KeyCommands.Generate.class})
public final class KeyCommands {
    record Written(String role, Path keyFile) {}

    private KeyCommands() {}

    @Command(name = "export", description = "Write a cluster directory for another host or user: nacre.toml and a key.")
    static final class Export extends Subcommand {
        @Parameters(index = "0", paramLabel = "ROLE", description = "client, admin or daemon.")
        String role = "";

        @Parameters(index = "1", paramLabel = "DIR", description = "A new or empty directory.")
        Path dir = Path.of("");

        @Override
        protected void run(CommandContext context) throws IOException {
            Role wanted = roleNamed(role);
            ClusterConfig config = ConfigFile.read(context.cluster());
            Key own = Key.read(context.cluster().resolve(config.keyFile()));
            if (!own.role().allows(wanted)) {
                throw new Failure(
                        ExitCode.UNAUTHORISED,
                        "the %s key cannot make the %s key; run this on a daemon's host"
                                .formatted(Text.word(own.role()), Text.word(wanted)));
            }
            NewDirectory.check(dir, "name a new one");
            NewDirectory.create(dir);
            Path file = dir.resolve(ClusterConfig.DEFAULT_KEY_FILE);
            own.derive(wanted).write(file);
            ConfigFile.write(
                    dir,
                    new ClusterConfig(
                            config.clusterId(),
                            ClusterConfig.DEFAULT_KEY_FILE,
                            config.monitors(),
                            wanted == Role.DAEMON ? config.daemons() : List.of(),
                            wanted == Role.DAEMON ? config.transport() : Transport.AERON));
            context.out()
                    .result(
                            new Written(Text.word(wanted), file),
                            "wrote %s and the %s key to %s; copy it over a private channel, and keep its modes"
                                    .formatted(ConfigFile.NAME, Text.word(wanted), dir));
        }

        private static Role roleNamed(String typed) {
            List<String> words = Stream.of(Role.values()).map(Text::word).toList();
            if (!words.contains(typed)) {
                throw Failure.usage("there is no role '" + typed + "'; " + Text.suggest(typed, words));
            }
            return Role.valueOf(typed.toUpperCase(Locale.ROOT));
        }
    }

    @Command(name = "generate", description = "Write a new daemon key, to take the place of one that leaked.")
    static final class Generate extends Subcommand {
        @Parameters(paramLabel = "FILE", description = "It must not exist.")
        Path file = Path.of("");

        @Override
        protected void run(CommandContext context) {
            try {
                Key.generate().write(file);
            } catch (KeyFileException e) {
                throw new Failure(ExitCode.FAILED, String.valueOf(e.getMessage()), e);
            }
            context.out().result(new Written(Text.word(Role.DAEMON), file), "wrote a new daemon key to " + file);
        }
    }
}
