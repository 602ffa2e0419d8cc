package io.nacre.wire.link;

/**
 * Keeps one pass over the connections short, however many are busy. Once its bytes are spent, bulk data waits for the
 * next pass, which starts where this one ran out. A connection with little to say is served in every pass.
 */
final class PassBudget {
    static final int BYTES = 4 << 20;
    private static final int MAX_FRAMES_EACH = 16;

    private int first;
    private int leftBytes;

    /** Starts a pass, and returns the index of the connection that goes first. */
    int begin(int connections) {
        leftBytes = BYTES;
        return first < connections ? first : 0;
    }

    /** Whether a connection that has moved so many frames in this pass may move another. */
    boolean allows(int frames, boolean bulk) {
        return leftBytes > 0 ? frames < MAX_FRAMES_EACH : frames == 0 && !bulk;
    }

    void spend(int bytes) {
        leftBytes -= bytes;
    }

    /** Called before each connection's turn. */
    void turnTo(int index) {
        first = leftBytes > 0 ? index + 1 : first;
    }
}
