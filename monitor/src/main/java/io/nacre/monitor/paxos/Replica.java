package io.nacre.monitor.paxos;

import io.nacre.protocol.map.MonitorInfo;
import java.util.List;

/** The state that the chosen values build. Its members after slot n are the ones that decide slot n + 1. */
public interface Replica {
    List<MonitorInfo> members();

    void apply(byte[] value);

    byte[] snapshot();

    void restore(byte[] snapshot);
}
