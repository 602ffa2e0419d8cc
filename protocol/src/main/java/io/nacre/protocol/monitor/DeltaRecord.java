package io.nacre.protocol.monitor;

/**
 * What a recovery's delta pushes did.
 *
 * @param returnedBytes the part of the recovery's data bytes that went from the target to the primary
 * @param metadataBytes the part that described pieces: challenges, answers and patches, less the objects' own names,
 *     records and bytes
 * @param sharedPieces pieces that the target held, and that were not sent
 * @param fallbacks rebuilds that failed their checksum, and were sent whole
 * @param index how the target last described its piece index; empty if it had no use for it
 */
public record DeltaRecord(
        long returnedBytes,
        long metadataBytes,
        long pieces,
        long sharedPieces,
        long falseCandidates,
        long fallbacks,
        String index) {
    public static final DeltaRecord NONE = new DeltaRecord(0, 0, 0, 0, 0, 0, "");
}
