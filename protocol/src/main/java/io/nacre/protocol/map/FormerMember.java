package io.nacre.protocol.map;

/** A store that left a PG's acting set because its OSD booted on a blank or an older one. It may yet come back. */
public record FormerMember(int osd, long store, StoreProgress progress) {}
