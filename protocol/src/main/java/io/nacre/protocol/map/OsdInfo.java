package io.nacre.protocol.map;

import io.nacre.wire.Address;

/**
 * An OSD as the monitor last saw it.
 *
 * @param store the random identity of its store
 * @param nonce the random identity of its process
 * @param boot the epoch at which it was last marked up
 * @param autoOut whether it is out only because it stayed down, so that its next boot brings it in
 * @param note why it is down, for operators; otherwise empty
 * @param fullness as it last reported
 */
public record OsdInfo(
        int id,
        Address address,
        long store,
        long nonce,
        int boot,
        boolean up,
        boolean in,
        boolean autoOut,
        String note,
        Fullness fullness) {
    /** With room. */
    public OsdInfo(
            int id,
            Address address,
            long store,
            long nonce,
            int boot,
            boolean up,
            boolean in,
            boolean autoOut,
            String note) {
        this(id, address, store, nonce, boot, up, in, autoOut, note, Fullness.ROOMY);
    }

    public OsdInfo filled(Fullness level) {
        return new OsdInfo(id, address, store, nonce, boot, up, in, autoOut, note, level);
    }

    public OsdInfo marked(boolean nowIn, boolean nowAutoOut) {
        return new OsdInfo(id, address, store, nonce, boot, up, nowIn, nowAutoOut, note, fullness);
    }
}
