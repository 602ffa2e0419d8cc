package io.nacre.protocol.map;

import io.nacre.wire.Address;

/** A voting monitor. {@code store} is the random identity of its store: a blank one is another member. */
public record MonitorInfo(String name, Address address, long store) {}
