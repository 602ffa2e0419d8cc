package io.nacre.protocol.map;

import io.nacre.wire.Address;

/**
 * A voting monitor. {@code store} is the random identity of its store, so the same monitor on a blank store is not a
 * member (rule 5).
 */
public record MonitorInfo(String name, Address address, long store) {}
