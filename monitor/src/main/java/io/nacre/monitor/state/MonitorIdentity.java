package io.nacre.monitor.state;

/** Whose store this is. {@code store} is random, so a blank store never speaks for the one that it replaces. */
public record MonitorIdentity(long clusterId, long store, String name) {}
