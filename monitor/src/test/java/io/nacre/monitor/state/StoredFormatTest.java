package io.nacre.monitor.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.placement.Strategy;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.Divergence;
import io.nacre.protocol.map.FormerMember;
import io.nacre.protocol.map.Lineage;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.map.StoreProgress;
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
    private static final MapPosition FOUNDED = new MapPosition(0, 1, 0);
    private static final OsdInfo OSD = new OsdInfo(3, new Address("b", 4), 5, 6, 7, false, true, false, "é");
    private static final StateChange CHANGE = new StateChange(
            new MapDelta(
                    FOUNDED,
                    2,
                    0,
                    List.of(),
                    0,
                    List.of(new MonitorInfo("m", new Address("a", 1), 2)),
                    List.of(OSD.advanced(StoreProgress.UNRECORDED)),
                    List.of(8),
                    List.of(new MapDelta.PoolChange(
                            1,
                            "p",
                            2,
                            new PoolSettings(
                                    1,
                                    3,
                                    2,
                                    -1,
                                    9,
                                    BackfillMethod.FULL,
                                    4096,
                                    Strategy.RING,
                                    "r",
                                    DeltaMode.ON,
                                    128,
                                    false,
                                    PoolSettings.DEFAULT_EXTENT_THRESHOLD),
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

    /** As release 0.1 wrote it. */
    private static final String FORMAT_1_HEX = """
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
    void changeOfFormat1IsStillRead() {
        assertThat(StateDecoder.change(bytes(FORMAT_1_HEX))).isEqualTo(CHANGE);
    }

    /** Follows the tables of docs/internals/monitor.md. Changing it needs a new format version. */
    @Test
    void changeHasTheDocumentedLayout() {
        List<MapDelta.PgChange> pgs = List.of(
                new MapDelta.PgChange(
                        0,
                        new PgState(
                                2,
                                List.of(),
                                List.of(),
                                5,
                                6,
                                List.of(new FormerMember(3, 5, new StoreProgress(6, 7))),
                                null)),
                new MapDelta.PgChange(
                        1, new PgState(2, List.of(), List.of(), 5, 6, List.of(), new Divergence(List.of(4), 3))));
        MapDelta.PoolChange pool = CHANGE.delta().pools().get(0);
        var change = new StateChange(
                new MapDelta(
                        new MapPosition(1, 2, 3),
                        4,
                        5,
                        List.of(new Lineage.Leadership(6, 7)),
                        8,
                        List.of(),
                        List.of(OSD.advanced(9)),
                        List.of(),
                        List.of(new MapDelta.PoolChange(
                                1, "p", 2, pool.settings().with("protected", "on"), pool.reshape(), pgs)),
                        List.of(),
                        null,
                        List.of()),
                List.of(),
                List.of());
        byte[] bytes = bytes("""
        fffffffe 0000000000000001 00000002 0000000000000003 00000004 0000000000000005
        00000001 0000000000000006 00000007 00000008
        00000000
        00000001 00000003 00000001 62 00000004 0000000000000005 0000000000000006 00000007 00 01 00
          00000002 c3a9 00000005 524f4f4d59 0000000000000009 00
        00000000
        00000001 00000001 00000001 70 00000002 00000001 00000003 00000002 ffffffff 00000009 00000004 46554c4c
          00001000 00000004 52494e47 00000001 72 00000002 4f4e 00000080 01 00008000 00000004 00000002 01
          00000002
          00000000 00000002 00000000 00000000 00000005 00000006
            00000001 00000003 0000000000000005 0000000000000006 0000000000000007 00
          00000001 00000002 00000000 00000000 00000005 00000006 00000000 01 00000001 00000004 00000003
        00000000 00000000 00000000
        00000000 00000000
        """);

        assertThat(StateEncoder.encode(change)).isEqualTo(bytes);
        assertThat(StateDecoder.change(bytes)).isEqualTo(change);
    }

    @Test
    void everyTruncationIsReportedAsCorruption() {
        byte[] bytes = StateEncoder.encode(ReplicatedState.founded(1, List.of()).after(CHANGE));
        for (int length = 0; length < bytes.length; length++) {
            byte[] cut = Arrays.copyOf(bytes, length);
            assertThatThrownBy(() -> StateDecoder.state(cut)).isInstanceOf(CorruptionException.class);
        }
    }

    @Test
    void stateKeepsOnlyTheLatestRecoveriesAndCommands() {
        ReplicatedState state = ReplicatedState.founded(1, List.of());
        for (long id = 0; id < ReplicatedState.MAX_APPLIED + 2; id++) {
            var delta = new MapDelta(
                    state.map().position(),
                    state.map().epoch() + 1,
                    0,
                    List.of(),
                    0,
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    null,
                    List.of());
            state = state.after(new StateChange(delta, CHANGE.recoveries(), List.of(id)));
        }
        assertThat(state.history()).hasSize(ReplicatedState.MAX_HISTORY);
        assertThat(state.hasApplied(1)).isFalse();
        assertThat(state.hasApplied(2)).isTrue();
        assertThat(state.forgottenEpoch()).isEqualTo(3);
        assertThat(StateDecoder.state(StateEncoder.encode(state))).isEqualTo(state);
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replaceAll("\\s", ""));
    }
}
