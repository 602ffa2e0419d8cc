package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Address;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

class SimNetworkTest extends NetworkContract {
    private final SimWorld world = new SimWorld(1);

    @Override
    Peer server() {
        return start(Role.DAEMON, new Address("host", world.processes().size()));
    }

    @Override
    Peer client(Role role) {
        return start(role, null);
    }

    @Override
    void await(BooleanSupplier condition) {
        assertThat(world.runUntil(condition, Duration.ofSeconds(10))).isTrue();
    }

    private Peer start(Role role, Address address) {
        String name = "peer." + world.processes().size();
        return new SimPeer(world.start(name, address, role, RecordingNode.SCHEMA, RecordingNode::new), address);
    }

    private record SimPeer(SimProcess<RecordingNode> process, Address address) implements Peer {
        @Override
        public RecordingNode probe() {
            return process.node();
        }

        @Override
        public <T> T call(Supplier<T> task) {
            process.wake();
            return task.get();
        }

        @Override
        public void stop() {
            process.crash(true);
        }

        @Override
        public void restart() {
            process.restart();
        }

        @Override
        public void freeze() {
            process.freeze();
        }

        @Override
        public void thaw() {
            process.thaw();
        }
    }
}
