package io.nacre.simulation.history;

import io.nacre.client.NacreException;
import io.nacre.protocol.object.Version;

/** What a client was told. */
public sealed interface Result {
    /** A write applied, and left an object of this size and CRC32C, unless it removed it. */
    record Applied(Version version, long size, int crc) implements Result {}

    /** A read found the object; {@code partCrc} is the CRC32C of the range that it asked for. */
    record Seen(Version version, long size, int crc, String metadata, int partCrc) implements Result {}

    /** A result that carries nothing more. */
    enum Plain implements Result {
        /** A listing named the object. */
        LISTED,
        MISSING,
        /** The write's condition did not hold. */
        CONFLICT,
        /** The operation did nothing, and never will. */
        NO_EFFECT,
        /** The write may apply at any time after its start, or never. */
        UNKNOWN
    }

    /** What a client's failure promises. Any other failure is thrown, as no fault in the model may cause it. */
    static Result of(Action action, NacreException failure) {
        if (failure instanceof NacreException.NoSuchObject) {
            return Plain.MISSING;
        }
        if (failure instanceof NacreException.OutcomeUnknown) {
            return Plain.UNKNOWN;
        }
        if (failure instanceof NacreException.Conflict) {
            return action.condition() == null ? Plain.NO_EFFECT : Plain.CONFLICT;
        }
        if (failure instanceof NacreException.Unavailable || failure instanceof NacreException.Full) {
            return Plain.NO_EFFECT;
        }
        throw failure;
    }
}
