import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Payload;
import io.nacre.wire.Schema;
import io.nacre.wire.auth.Key;
import io.nacre.wire.host.Host;
import io.nacre.wire.host.HostConfig;
import io.nacre.wire.host.Transport;
import io.nacre.wire.link.Counter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/** Daemons send 1 MiB messages to one other over loopback, as fast as it takes them. Exits 1 on any fault. */
public final class Hop {
    public record Bulk(int connection, Payload bytes) implements Message {}

    private static final Schema SCHEMA = Schema.of(Schema.FIRST_ID, Bulk.class);
    private static final Payload MEBIBYTE = Payload.of(new byte[1 << 20]);
    private static final int WARM_UP_SECONDS = 4;
    private static final int SECONDS = 4;
    private static final AtomicLong CLOSES = new AtomicLong();

    /** Keeps its connections' queues filled, and counts what arrives on others. */
    private record Pump(List<Connection> connections, int firstNumber, AtomicLongArray arrived) implements Node {
        @Override
        public void onMessage(Connection connection, Message message, int bytes) {
            arrived.incrementAndGet(((Bulk) message).connection());
        }

        @Override
        public void onClosed(Connection connection, CloseReason reason) {
            CLOSES.incrementAndGet();
        }

        @Override
        public int doWork() {
            for (int i = 0; i < connections.size(); i++) {
                Connection connection = connections.get(i);
                while (connection.isOpen() && connection.queuedBytes() < 4L * MEBIBYTE.length()) {
                    connection.send(new Bulk(firstNumber + i, MEBIBYTE));
                }
            }
            return 0;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Path directory = Path.of(args[0]);
        Transport transport = Transport.valueOf(args[1].toUpperCase(Locale.ROOT));
        int senders = Integer.parseInt(args[2]);
        int each = Integer.parseInt(args[3]);
        Key key = Key.generate();
        Address any = new Address("127.0.0.1", 0);
        AtomicLongArray arrived = new AtomicLongArray(senders * each);
        Host receiver = Host.start(
                HostConfig.daemon(any, key, directory.resolve("receiver")), SCHEMA, env -> new Pump(List.of(), 0, arrived));
        for (int sender = 0; sender < senders; sender++) {
            int firstNumber = sender * each;
            Host.start(HostConfig.daemon(any, key, directory.resolve("sender." + sender), transport), SCHEMA, env -> {
                List<Connection> connections = new ArrayList<>();
                while (connections.size() < each) {
                    connections.add(env.network().connect(receiver.address()));
                }
                return new Pump(connections, firstNumber, arrived);
            });
        }
        Thread.sleep(1000 * WARM_UP_SECONDS);
        Duration cpuBefore = cpu();
        long[] before = IntStream.range(0, arrived.length()).mapToLong(arrived::get).toArray();
        long startNs = System.nanoTime();
        Thread.sleep(1000 * SECONDS);
        var moved = IntStream.range(0, before.length).mapToLong(i -> arrived.get(i) - before[i]).summaryStatistics();
        double seconds = (System.nanoTime() - startNs) / 1e9;
        long dropped = receiver.counters().get(Counter.DROPPED_FORGED) + receiver.counters().get(Counter.DROPPED_MALFORMED);
        System.out.printf(
                "%.0f MiB/s, %.2f ms of CPU a MiB; %d to %d MiB a connection; %d closed, %d frames forged or malformed%n",
                moved.getSum() / seconds,
                (double) cpu().minus(cpuBefore).toMillis() / moved.getSum(),
                moved.getMin(),
                moved.getMax(),
                CLOSES.get(),
                dropped);
        Runtime.getRuntime().halt(CLOSES.get() + dropped == 0 ? 0 : 1);
    }

    private static Duration cpu() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }
}
