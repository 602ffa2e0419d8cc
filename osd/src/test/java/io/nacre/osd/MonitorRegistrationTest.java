package io.nacre.osd;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.MemoryPieceIndex;
import io.nacre.fakes.SimWorld;
import io.nacre.osd.context.OsdLimits;
import io.nacre.wire.Address;
import io.nacre.wire.Role;
import io.nacre.wire.auth.KeyRefusedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MonitorRegistrationTest {
    private static final Address MONITOR = new Address("mon", 1);

    @Test
    void anOsdWaitsForAbsentMonitorsButStopsIfTheyRefuseItsKey() {
        SimWorld world = new SimWorld(1);
        List<RuntimeException> failures = new ArrayList<>();
        world.onFailure((process, failure) -> failures.add(failure));
        start(world, 0, new Address("osd", 1), Role.DAEMON);
        world.runFor(Duration.ofSeconds(20));
        assertThat(failures).isEmpty();

        // Whatever listens there cannot prove the daemon key.
        start(world, 1, MONITOR, Role.CLIENT);
        world.runFor(Duration.ofSeconds(2));
        assertThat(failures).isEmpty();
        world.runFor(Duration.ofSeconds(3));
        assertThat(failures).singleElement().isInstanceOf(KeyRefusedException.class);
    }

    private static void start(SimWorld world, int id, Address address, Role role) {
        List<Address> monitors = List.of(role == Role.DAEMON ? MONITOR : new Address("nowhere", 1));
        var config = new OsdConfig(id, "host", 1, address, monitors, OsdLimits.TINY);
        world.start(
                "osd." + id,
                address,
                role,
                OsdNode.SCHEMA,
                env -> new OsdNode(
                        env,
                        new MemoryDisk().openWithExtents(Runnable::run),
                        new MemoryPieceIndex(Runnable::run),
                        config));
    }
}
