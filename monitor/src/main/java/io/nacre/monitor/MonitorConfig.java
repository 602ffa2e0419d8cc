package io.nacre.monitor;

import io.nacre.protocol.map.Names;
import io.nacre.wire.Address;
import java.util.List;

/**
 * How a monitor is started.
 *
 * @param address where others reach it
 * @param monitors where to look for the members while it is not one; may include its own address
 */
public record MonitorConfig(String name, long clusterId, Address address, List<Address> monitors) {
    public MonitorConfig {
        Names.check("monitor", name);
        monitors = List.copyOf(monitors);
    }
}
