package io.nacre.wire.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReceiveWindowsTest {
    private static final long STEP_NS = 1_000_000L;

    /** A sender that hears of a smaller window as late as is allowed for. */
    private static final class Sender {
        final ReceiveWindows.Window window;
        long position;
        long limit;
        long limitAtNs;
        int granted;

        Sender(ReceiveWindows.Window window) {
            this.window = window;
        }

        void step(boolean sends, long nowNs) {
            position += sends ? granted : 0;
            granted = window.grant(position, nowNs);
            if (position + granted >= limit || nowNs - limitAtNs >= ReceiveWindows.PERIOD_NS) {
                limit = position + granted;
                limitAtNs = nowNs;
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"212992, 1440", "212992, 65504", "4194304, 1440", "4194304, 65504"})
    void whatMayBeUnderWayAlwaysFitsAndAnIdleStreamGivesItsShareBack(int bufferBytes, int packetBytes) {
        ReceiveWindows windows = new ReceiveWindows(bufferBytes, 0);
        SplittableRandom random = new SplittableRandom(1);
        List<Sender> senders = new ArrayList<>();
        long nowNs = 0;
        long busy = 0;
        for (int step = 0; step < 6000; step++, nowNs += STEP_NS) {
            if (step % 100 == 0 && step < 4000) {
                senders.add(new Sender(windows.open(packetBytes)));
            }
            if (step % 700 == 699 && step < 4000) {
                senders.remove(random.nextInt(senders.size())).window.close();
            }
            busy = step >= 5000 ? 1 : step % 250 == 0 ? random.nextLong() : busy;
            for (int i = 0; i < senders.size(); i++) {
                senders.get(i).step((busy >> i & 1) == 1, nowNs);
                assertThat(senders.stream()
                                .mapToLong(sender -> sender.limit - sender.position)
                                .sum())
                        .isLessThanOrEqualTo(bufferBytes);
            }
        }
        assertThat(senders).allMatch(sender -> sender.granted / 4 * 3 >= sender.window.packetBytes());
        assertThat(senders.get(0).granted).isGreaterThan(bufferBytes / 10);
    }
}
