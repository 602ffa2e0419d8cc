package io.nacre.osd;

import io.nacre.osd.context.OsdLimits;
import io.nacre.wire.Address;
import java.util.List;

/** Who an OSD is. {@code host} is its failure domain, and {@code address} is where others reach it. */
public record OsdConfig(
        int id,
        String host,
        long clusterId,
        Address address,
        List<Address> monitors,
        OsdLimits limits,
        double weight,
        String deviceClass) {
    /** With a weight of 1 and no device class. */
    public OsdConfig(int id, String host, long clusterId, Address address, List<Address> monitors, OsdLimits limits) {
        this(id, host, clusterId, address, monitors, limits, 1, "");
    }
}
