package io.nacre.wire;

/** Opens connections. */
public interface Network {
    /** Returns at once. A failure to connect arrives later, through {@link Node#onClosed}. */
    Connection connect(Address address);
}
