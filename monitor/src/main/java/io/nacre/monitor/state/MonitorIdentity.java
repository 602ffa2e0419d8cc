package io.nacre.monitor.state;

/**
 * Says whose store this is. {@code store} is random, so a blank store can never vote in place of the one that it
 * replaces (rule 5).
 */
public record MonitorIdentity(long clusterId, long store, String name) {}
