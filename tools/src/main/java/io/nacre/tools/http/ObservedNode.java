package io.nacre.tools.http;

import java.util.Optional;

/** A node, as HTTP sees it. Only the node's thread may call it. */
interface ObservedNode {
    /** Why the daemon cannot do its job, if so. */
    Optional<String> ailment();

    void measure(MetricReadings readings);
}
