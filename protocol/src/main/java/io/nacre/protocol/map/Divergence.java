package io.nacre.protocol.map;

import java.util.List;

/** The copy on {@code witness} knows of acknowledged writes that a PG's last {@code members} lack. */
public record Divergence(List<Integer> members, int witness) {
    public Divergence {
        members = List.copyOf(members);
    }
}
