package io.nacre.placement;

import io.nacre.placement.internal.CrushNames;

/**
 * An OSD. Its weight belongs to the {@link Bucket.Item} that lists it.
 *
 * @param id the OSD's id, zero or more
 * @param name its name in the text format, such as {@code osd.3}
 * @param deviceClass a label that rules can select, such as {@code ssd}; empty for none
 */
public record Device(int id, String name, String deviceClass) {
    public Device {
        CrushNames.check("device name", name);
        CrushNames.checkClass(deviceClass);
        if (id < 0) {
            throw new IllegalArgumentException("device '" + name + "' has id " + id + "; use 0 or more");
        }
    }
}
