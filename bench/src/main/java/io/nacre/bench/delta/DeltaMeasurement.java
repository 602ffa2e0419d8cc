package io.nacre.bench.delta;

import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * One measurement. Bytes are those of encoded messages, without the search for what differs.
 *
 * @param rate of the link, in bytes a second; 0 is full speed
 * @param pieceSize 0 where the method has none to choose
 * @param index how the target described its piece index
 */
record DeltaMeasurement(
        long rate,
        TransferMethod method,
        long pieceSize,
        long sentBytes,
        long returnedBytes,
        long metadataBytes,
        long pieces,
        long sharedPieces,
        long falseCandidates,
        String index,
        double seconds) {
    static DeltaMeasurement of(long rate, TransferMethod method, long pieceSize, List<RecoveryRecord> records) {
        long returned = sum(records, DeltaRecord::returnedBytes);
        return new DeltaMeasurement(
                rate,
                method,
                pieceSize,
                records.stream().mapToLong(RecoveryRecord::dataBytes).sum() - returned,
                returned,
                sum(records, DeltaRecord::metadataBytes),
                sum(records, DeltaRecord::pieces),
                sum(records, DeltaRecord::sharedPieces),
                sum(records, DeltaRecord::falseCandidates),
                records.get(records.size() - 1).delta().index(),
                records.stream().mapToLong(RecoveryRecord::nanos).max().orElseThrow() / 1e9);
    }

    long totalBytes() {
        return sentBytes + returnedBytes;
    }

    private static long sum(List<RecoveryRecord> records, ToLongFunction<DeltaRecord> field) {
        return records.stream().map(RecoveryRecord::delta).mapToLong(field).sum();
    }
}
