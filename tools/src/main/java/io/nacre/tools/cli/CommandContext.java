package io.nacre.tools.cli;

import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;

/**
 * The global flags and the streams of one invocation.
 *
 * @param cluster the directory with {@code nacre.toml} and the key
 * @param timeout bounds each wait for the cluster
 */
public record CommandContext(Path cluster, Duration timeout, InputStream in, Output out) {}
