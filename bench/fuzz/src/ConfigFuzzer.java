package io.nacre.client.internal.config;

import io.nacre.client.NacreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Any {@code nacre.toml} is refused as invalid input, or reads the same once it is written again. */
public final class ConfigFuzzer {
    private static final Path HERE = Path.of(".");

    private ConfigFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        Files.write(HERE.resolve(ConfigFile.NAME), input);
        ClusterConfig config;
        try {
            config = ConfigFile.read(HERE);
        } catch (NacreException.InvalidInput refused) {
            return;
        }
        ConfigFile.write(HERE, config);
        if (!ConfigFile.read(HERE).equals(config)) {
            throw new AssertionError("changed by a round trip: " + config);
        }
    }
}
