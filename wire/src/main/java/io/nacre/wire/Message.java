package io.nacre.wire;

/** A record that travels over a {@link Connection}. Its class must be in the {@link Schema} of both ends. */
public interface Message {}
