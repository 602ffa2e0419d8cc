package io.nacre.monitor.paxos;

import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import java.util.List;

/** The state that the chosen values build. Its members after slot n are the ones that decide slot n + 1. */
public interface StateMachine {
    List<MonitorInfo> members();

    /** Where the state stands. Its epoch is the last slot applied. */
    MapPosition position();

    /** Whether another state, which is not ahead of this one, provably belongs to another history (rule 11). */
    boolean hasForkedFrom(MapPosition other);

    /** Whether the value was made to follow this very state. */
    boolean isNext(byte[] value);

    void apply(byte[] value);

    byte[] snapshot();

    void restore(byte[] snapshot);
}
