package io.nacre.monitor.state;

import io.nacre.monitor.paxos.Replica;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import java.util.List;
import java.util.function.BiConsumer;

/** Applies chosen values to the ledger. */
public final class LedgerReplica implements Replica {
    private final BiConsumer<ClusterMap, MapDelta> onCommit;
    private Ledger ledger;

    /** {@code onCommit} hears of each change, but not of a snapshot. */
    public LedgerReplica(long clusterId, BiConsumer<ClusterMap, MapDelta> onCommit) {
        this.ledger = Ledger.blank(clusterId);
        this.onCommit = onCommit;
    }

    public Ledger ledger() {
        return ledger;
    }

    public ClusterMap map() {
        return ledger.map();
    }

    @Override
    public List<MonitorInfo> members() {
        return map().monitors();
    }

    @Override
    public void apply(byte[] value) {
        Change change = Decoder.change(value);
        ledger = ledger.after(change);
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
        return Decoder.change(value).delta().base().equals(position());
    }

    @Override
    public byte[] snapshot() {
        return Encoder.encode(ledger);
    }

    @Override
    public void restore(byte[] snapshot) {
        ledger = Decoder.ledger(snapshot);
    }
}
