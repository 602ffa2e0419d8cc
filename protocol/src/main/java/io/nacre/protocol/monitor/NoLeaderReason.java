package io.nacre.protocol.monitor;

/** Why a {@link MonitorSession} has no leader. The reasons are ordered from the least informative to the most. */
public enum NoLeaderReason {
    UNREACHABLE("no monitor answers; check that the cluster is up and that its addresses are right"),
    OTHER_CLUSTER("the monitors belong to another cluster; check the addresses and the cluster id"),
    INCOMPATIBLE("the monitors speak another protocol version; use the same release everywhere"),
    UNAUTHORISED("the monitors refuse this key; use the key of this cluster"),
    LEADER_UNREACHABLE("the leading monitor does not answer, though others follow it; check the network to it"),
    NO_QUORUM("the monitors have no quorum; start a majority of them"),
    WENT_BACK("the monitors have gone back in time, and change nothing; `osdctl status` says what to do"),
    RECOVERING("the monitor is rebuilding the map from the OSDs; `osdctl status` says which it waits for");

    private final String message;

    NoLeaderReason(String message) {
        this.message = message;
    }

    /** Cause and remedy. */
    public String message() {
        return message;
    }
}
