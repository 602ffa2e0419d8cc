package io.nacre.bench.chaos;

import java.net.InetSocketAddress;

/**
 * How one process reaches one daemon.
 *
 * @param front what the process dials, and the relay listens on
 * @param target what the daemon listens on
 */
record RelayRoute(InetSocketAddress front, InetSocketAddress target, RelayLink out, RelayLink back) {}
