package io.nacre.monitor.state;

import java.util.List;

/**
 * What {@code mon recover} asked for. It is stored until the map is rebuilt.
 *
 * @param expected the OSDs to wait for even if no map lists them
 * @param givenUp the OSDs not to wait for, whose maps do not count
 */
public record RecoveryRequest(List<Integer> expected, List<Integer> givenUp) {
    public RecoveryRequest {
        expected = List.copyOf(expected);
        givenUp = List.copyOf(givenUp);
    }
}
