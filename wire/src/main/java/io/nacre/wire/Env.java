package io.nacre.wire;

import java.util.random.RandomGenerator;

/** All that a {@link Node} may use of the outside world, apart from its store. */
public record Env(Clock clock, RandomGenerator random, Network network) {}
