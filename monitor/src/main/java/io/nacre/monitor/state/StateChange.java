package io.nacre.monitor.state;

import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.List;

/**
 * The value of one Paxos slot, whose number is the epoch that it makes.
 *
 * @param commands the ids of the commands that it carries out
 */
public record StateChange(MapDelta delta, List<RecoveryRecord> recoveries, List<Long> commands) {}
