package io.nacre.fakes;

import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import io.nacre.wire.link.Link;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One boot's attachment to the simulated network. */
final class SimLink implements Link {
    static final int FRAME_BYTES = 16 << 10;

    final SimWorld world;
    final SimProcess<?> process;
    private final List<SimChannel> channels = new ArrayList<>();
    private final ArrayDeque<SimChannel> unaccepted = new ArrayDeque<>();
    private boolean dead;

    SimLink(SimWorld world, SimProcess<?> process) {
        this.world = world;
        this.process = process;
    }

    @Override
    public int maxFrameBytes() {
        return FRAME_BYTES;
    }

    @Override
    public Channel open(Address address) {
        SimProcess<?> target = world.listenerAt(address);
        SimChannel near = new SimChannel(this, target, target == null ? address.toString() : target.name());
        if (!dead) {
            channels.add(near);
            near.dial();
        }
        return near;
    }

    @Override
    public @Nullable Channel accept() {
        return unaccepted.poll();
    }

    /** Makes the accepting end of a channel that {@code caller} opened. */
    SimChannel answer(SimProcess<?> caller) {
        SimChannel far = new SimChannel(this, caller, caller.name());
        channels.add(far);
        unaccepted.add(far);
        return far;
    }

    List<SimChannel> channelsTo(SimProcess<?> remote) {
        return channels.stream().filter(channel -> channel.leadsTo(remote)).toList();
    }

    void forget(SimChannel channel) {
        channels.remove(channel);
    }

    boolean isDead() {
        return dead;
    }

    void die(boolean hint) {
        for (SimChannel channel : List.copyOf(channels)) {
            channel.end(hint ? CloseReason.PEER_GONE : null);
        }
        dead = true;
    }
}
