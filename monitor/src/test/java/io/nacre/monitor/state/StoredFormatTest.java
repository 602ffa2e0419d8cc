package io.nacre.monitor.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.placement.Strategy;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.storage.CorruptionException;
import io.nacre.wire.Address;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class StoredFormatTest {
    private static final PgState PG = new PgState(2, List.of(3), List.of(4), 5, 6);
    private static final Change CHANGE = new Change(
            new MapDelta(
                    2,
                    List.of(new MonitorInfo("m", new Address("a", 1), 2)),
                    List.of(new OsdInfo(3, new Address("b", 4), 5, 6, 7, false, true, false, "é")),
                    List.of(8),
                    List.of(new MapDelta.PoolChange(
                            1,
                            "p",
                            2,
                            new PoolSettings(
                                    1, 3, 2, -1, 9, BackfillMethod.FULL, 4096, Strategy.RING, "r", DeltaMode.ON, 128),
                            new Reshape(4, 2, true),
                            List.of(new MapDelta.PgChange(0, PG)))),
                    List.of(9),
                    null,
                    List.of(new Setting.Value(Setting.RECOVERY_RATE, 10))),
            List.of(new RecoveryRecord(
                    "p",
                    new PgId(1, 2, 3),
                    4,
                    RecoveryRecord.Method.LOG,
                    5,
                    6,
                    7,
                    8,
                    9,
                    10,
                    11,
                    12,
                    new DeltaRecord(13, 14, 15, 16, 17, 18, "i"))),
            List.of(-2L));

    /** Follows the tables of docs/monitor.md. Changing it needs a new format version. */
    private static final String CHANGE_HEX = """
            00000002
            00000001 00000001 6d 00000001 61 00000001 0000000000000002
            00000001 00000003 00000001 62 00000004 0000000000000005 0000000000000006 00000007 00 01 00 00000002 c3a9 00000005 524f4f4d59
            00000001 00000008
            00000001 00000001 00000001 70 00000002 00000001 00000003 00000002 ffffffff 00000009 00000004 46554c4c 00001000
              00000004 52494e47 00000001 72 00000002 4f4e 00000080 00000004 00000002 01
              00000001 00000000 00000002 00000001 00000003 00000001 00000004 00000005 00000006
            00000001 00000009
            00000000
            00000001 0000000d 5245434f564552595f52415445 000000000000000a
            00000001 00000001 70 00000001 00000002 00000003 00000004 00000003 4c4f47 0000000000000005 0000000000000006
              0000000000000007 0000000000000008 0000000000000009 000000000000000a 0000000b 000000000000000c
              000000000000000d 000000000000000e 000000000000000f 0000000000000010 0000000000000011 0000000000000012 00000001 69
            00000001 fffffffffffffffe
            """;

    @Test
    void changeHasTheDocumentedLayout() {
        byte[] bytes = HexFormat.of().parseHex(CHANGE_HEX.replaceAll("\\s", ""));
        assertThat(Encoder.encode(CHANGE)).isEqualTo(bytes);
        assertThat(Decoder.change(bytes)).isEqualTo(CHANGE);
    }

    @Test
    void everyTruncationIsReportedAsCorruption() {
        byte[] bytes = Encoder.encode(Ledger.founded(1, List.of()).after(CHANGE));
        for (int length = 0; length < bytes.length; length++) {
            byte[] cut = Arrays.copyOf(bytes, length);
            assertThatThrownBy(() -> Decoder.ledger(cut)).isInstanceOf(CorruptionException.class);
        }
    }

    @Test
    void ledgerKeepsOnlyTheLatestRecoveriesAndCommands() {
        Ledger ledger = Ledger.founded(1, List.of());
        for (long id = 0; id < Ledger.MAX_APPLIED + 2; id++) {
            var delta = new MapDelta(
                    ledger.map().epoch() + 1, List.of(), List.of(), List.of(), List.of(), List.of(), null, List.of());
            ledger = ledger.after(new Change(delta, CHANGE.recoveries(), List.of(id)));
        }
        assertThat(ledger.history()).hasSize(Ledger.MAX_HISTORY);
        assertThat(ledger.hasApplied(1)).isFalse();
        assertThat(ledger.hasApplied(2)).isTrue();
        assertThat(ledger.forgottenEpoch()).isEqualTo(3);
        assertThat(Decoder.ledger(Encoder.encode(ledger))).isEqualTo(ledger);
    }
}
