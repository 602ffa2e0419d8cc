package io.nacre.wire.host;

import io.aeron.Aeron;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.channels.Selector;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.agrona.concurrent.AgentInvoker;
import org.agrona.concurrent.NoOpLock;
import org.agrona.nio.TransportPoller;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An embedded Aeron driver and its client. Neither has a thread: the host's thread turns both. */
final class Driver implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Driver.class);
    static final int TERM_BYTES = 1 << 20;

    /** The system may grant less. The property lets tests and benchmarks play a system that does. */
    private static final int WANTED_SOCKET_BYTES = Integer.getInteger("nacre.udp.bytes", 4 << 20);

    private static final int MAX_TURNS = 32;
    private static final long TIMER_NS = TimeUnit.MICROSECONDS.toNanos(500);
    private static final long ERROR_LOG_INTERVAL_NS = TimeUnit.SECONDS.toNanos(10);

    /** Driver and client freeze and thaw together, so neither must ever give the other up for dead. */
    private static final Duration NEVER = Duration.ofDays(3650);

    static {
        // With more sockets than this, Aeron would make a system call in each turn to learn what the host's selector
        // knows.
        System.setProperty(TransportPoller.ITERATION_THRESHOLD_PROP_NAME, String.valueOf(Integer.MAX_VALUE));
    }

    private final PacketFilter filter = new PacketFilter();
    private final LossTracker losses = new LossTracker();
    private final Selector selector;
    private final ReceiveWindows windows;
    private final MediaDriver driver;
    private final AgentInvoker driverAgent;
    private final Aeron aeron;
    private boolean cutShort;
    private long errors;
    private long turnedAtNs = System.nanoTime();
    private long errorLoggedAtNs = System.nanoTime() - ERROR_LOG_INTERVAL_NS;

    /** The driver's sockets are added to {@code selector}, and read only once that has found a packet on them. */
    Driver(Path directory, Selector selector) throws IOException {
        this.selector = selector;
        int receiveBytes;
        int sendBytes;
        // Aeron complains on stderr if it is told to use more than the system grants.
        try (DatagramChannel probe = DatagramChannel.open()) {
            probe.setOption(StandardSocketOptions.SO_RCVBUF, WANTED_SOCKET_BYTES);
            probe.setOption(StandardSocketOptions.SO_SNDBUF, WANTED_SOCKET_BYTES);
            receiveBytes = probe.getOption(StandardSocketOptions.SO_RCVBUF);
            sendBytes = probe.getOption(StandardSocketOptions.SO_SNDBUF);
        }
        windows = new ReceiveWindows(receiveBytes, System.nanoTime());
        driver = MediaDriver.launch(context(directory, receiveBytes, sendBytes));
        driverAgent = driver.sharedAgentInvoker();
        try {
            aeron = Aeron.connect(new Aeron.Context()
                    .aeronDirectoryName(directory.toString())
                    .useConductorAgentInvoker(true)
                    .driverAgentInvoker(driverAgent)
                    .clientLock(NoOpLock.INSTANCE)
                    .driverTimeoutMs(NEVER.toMillis())
                    .resourceLingerDurationNs(TimeUnit.MILLISECONDS.toNanos(100))
                    .errorHandler(this::onError));
        } catch (RuntimeException e) {
            driver.close();
            throw e;
        }
    }

    Aeron aeron() {
        return aeron;
    }

    PacketFilter filter() {
        return filter;
    }

    ReceiveWindows windows() {
        return windows;
    }

    LossTracker losses() {
        return losses;
    }

    /** How many errors it has had, such as a stream that it could not make. */
    long errors() {
        return errors;
    }

    /** Whether it wants a turn even with no news: for its timers, or for packets that the last one left. */
    boolean isDue() {
        return cutShort || System.nanoTime() - turnedAtNs >= TIMER_NS;
    }

    /** Moves packets until {@code quietTurns} in a row find nothing to do. Returns true if any found something. */
    boolean turn(int quietTurns) {
        turnedAtNs = System.nanoTime();
        boolean worked = false;
        // A turn sends at most 64 KiB of each publication.
        for (int turn = 0, quiet = 0; turn < MAX_TURNS && quiet < quietTurns; turn++) {
            if (driverAgent.invoke() + aeron.conductorAgentInvoker().invoke() > 0) {
                worked = true;
                quiet = 0;
            } else {
                quiet++;
            }
            cutShort = quiet < quietTurns;
        }
        if (aeron.isClosed() || driverAgent.isClosed()) {
            throw new IllegalStateException("the embedded Aeron driver stopped; the log has the cause");
        }
        return worked;
    }

    @Override
    public void close() {
        CloseHelper.closeAll(this::onError, aeron, driver);
    }

    private MediaDriver.Context context(Path directory, int receiveBytes, int sendBytes) {
        var shared = new FilteredEndpoint.Shared(filter, losses, selector);
        return new MediaDriver.Context()
                .aeronDirectoryName(directory.toString())
                .dirDeleteOnStart(true)
                .threadingMode(ThreadingMode.INVOKER)
                .asyncTaskExecutorThreads(0)
                .publicationTermBufferLength(TERM_BYTES)
                .termBufferSparseFile(true)
                .counterValuesBufferLength(1 << 20)
                .lowStorageWarningThreshold(0)
                .socketRcvbufLength(receiveBytes)
                .socketSndbufLength(sendBytes)
                // Aeron checks packets against this, but takes its windows from the congestion control.
                .initialWindowLength(Math.min(receiveBytes, ReceiveWindows.MAX_WINDOW_BYTES))
                .congestControlSupplier(
                        (id, channel, streamId, sessionId, term, mtu, control, source, clock, context, counters) -> {
                            PacketFilter.Inflow inflow = filter.find(streamId, sessionId);
                            return new WindowControl(inflow == null ? null : inflow.window());
                        })
                .unicastFlowControlSupplier((channel, streamId, id) -> new LatestGrant())
                .timerIntervalNs(TimeUnit.MILLISECONDS.toNanos(100))
                .publicationLingerTimeoutNs(TimeUnit.MILLISECONDS.toNanos(200))
                // The GapDetector hears of the oldest gap at once and then each millisecond, and a repeated request is
                // honoured.
                .nakUnicastDelayNs(TimeUnit.MICROSECONDS.toNanos(1))
                .nakUnicastRetryDelayRatio(1000)
                .retransmitUnicastLingerNs(TimeUnit.MICROSECONDS.toNanos(500))
                // A closed connection's image stays this long; a live one must outlast the connection's own time-out.
                .imageLivenessTimeoutNs(Endpoint.TIMEOUT_NS + TimeUnit.SECONDS.toNanos(1))
                .clientLivenessTimeoutNs(NEVER.toNanos())
                .publicationUnblockTimeoutNs(NEVER.toNanos() * 2)
                .errorHandler(this::onError)
                .receiveChannelEndpointSupplier((channel, dispatcher, status, context) ->
                        new FilteredEndpoint(channel, dispatcher, status, context, shared))
                .sendChannelEndpointSupplier(
                        (channel, status, context) -> new SendingEndpoint(channel, status, context, losses, selector));
    }

    private void onError(Throwable error) {
        errors++;
        long nowNs = System.nanoTime();
        if (nowNs - errorLoggedAtNs >= ERROR_LOG_INTERVAL_NS) {
            errorLoggedAtNs = nowNs;
            LOG.warn("Aeron reports: {}", error.toString());
        }
    }
}
