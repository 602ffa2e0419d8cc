package io.nacre.protocol.map;

import java.util.List;

/** Why a PG has no acting member. */
public sealed interface PgLoss {
    /** Its last member booted on a blank or an older store. The PG takes the right store back if that returns. */
    record StoreReplaced(int osd, long store, StoreProgress progress) implements PgLoss {}

    /** The copy on {@code witness} knows of acknowledged writes that the former {@code members} lack. */
    record Diverged(List<Integer> members, int witness) implements PgLoss {}
}
