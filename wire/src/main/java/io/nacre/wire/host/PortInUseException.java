package io.nacre.wire.host;

import io.nacre.wire.Address;

/** The TCP or the UDP port to listen on is taken. */
public final class PortInUseException extends HostException {
    PortInUseException(Address address, Throwable cause) {
        super(address + " is already in use; stop the process that holds it, or choose another port", cause);
    }
}
