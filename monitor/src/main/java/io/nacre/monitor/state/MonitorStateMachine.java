package io.nacre.monitor.state;

import io.nacre.monitor.paxos.StateMachine;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import java.util.List;
import java.util.function.BiConsumer;

/** Applies chosen values to the state. */
public final class MonitorStateMachine implements StateMachine {
    private final BiConsumer<ClusterMap, MapDelta> onCommit;
    private ReplicatedState state;

    /** {@code onCommit} hears of each change, but not of a snapshot. */
    public MonitorStateMachine(long clusterId, BiConsumer<ClusterMap, MapDelta> onCommit) {
        this.state = ReplicatedState.blank(clusterId);
        this.onCommit = onCommit;
    }

    public ReplicatedState state() {
        return state;
    }

    public ClusterMap map() {
        return state.map();
    }

    @Override
    public List<MonitorInfo> members() {
        return map().monitors();
    }

    @Override
    public void apply(byte[] value) {
        StateChange change = StateDecoder.change(value);
        state = state.after(change);
        onCommit.accept(map(), change.delta());
    }

    @Override
    public MapPosition position() {
        return map().position();
    }

    @Override
    public boolean hasForkedFrom(MapPosition other) {
        return other.epoch() <= map().epoch() && !map().lineage().hasForgotten(other.epoch()) && !map().succeeds(other);
    }

    @Override
    public boolean isNext(byte[] value) {
        return StateDecoder.change(value).delta().base().equals(position());
    }

    @Override
    public byte[] snapshot() {
        return StateEncoder.encode(state);
    }

    @Override
    public void restore(byte[] snapshot) {
        state = StateDecoder.state(snapshot);
    }
}
