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
 * @param counter how far its store is known to have come under this process
 * @param wentBack whether its store had gone back in time when it was last marked up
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
        Fullness fullness,
        long counter,
        boolean wentBack) {

    /** An OSD that has room, and whose store has counted no writes in this boot. */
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
        this(id, address, store, nonce, boot, up, in, autoOut, note, Fullness.ROOMY, 0, false);
    }

    public StoreProgress progress() {
        return new StoreProgress(nonce, counter);
    }

    public OsdInfo filled(Fullness level) {
        return new OsdInfo(id, address, store, nonce, boot, up, in, autoOut, note, level, counter, wentBack);
    }

    public OsdInfo marked(boolean nowIn, boolean nowAutoOut) {
        return new OsdInfo(id, address, store, nonce, boot, up, nowIn, nowAutoOut, note, fullness, counter, wentBack);
    }

    public OsdInfo advanced(long newCounter) {
        return new OsdInfo(id, address, store, nonce, boot, up, in, autoOut, note, fullness, newCounter, wentBack);
    }

    public OsdInfo down(String why) {
        return new OsdInfo(id, address, store, nonce, boot, false, in, autoOut, why, Fullness.ROOMY, counter, wentBack);
    }
}
