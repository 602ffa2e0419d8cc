package io.nacre.wire.host;

import io.nacre.wire.Address;
import io.nacre.wire.link.Endpoint;
import java.net.InetSocketAddress;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks up host names off the host's thread, since a name server can take seconds. */
final class Resolver implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Resolver.class);
    private static final int THREADS = 4;

    private final Runnable wake;
    private final ThreadPoolExecutor pool = new ThreadPoolExecutor(
            THREADS,
            THREADS,
            10,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(Endpoint.MAX_CONNECTIONS),
            task -> {
                Thread thread = new Thread(task, "nacre-resolver");
                thread.setDaemon(true);
                return thread;
            },
            new ThreadPoolExecutor.DiscardOldestPolicy());

    Resolver(Runnable wake) {
        this.wake = wake;
        pool.allowCoreThreadTimeOut(true);
    }

    /** Calls {@code found} from another thread, or never if there is no such host: the connection then times out. */
    void resolve(Address address, Consumer<InetSocketAddress> found) {
        pool.execute(() -> {
            @SuppressWarnings("AddressSelection")
            InetSocketAddress resolved = new InetSocketAddress(address.host(), address.port());
            if (resolved.isUnresolved()) {
                LOG.warn("Cannot connect to {}: no such host", address);
            } else {
                found.accept(resolved);
                wake.run();
            }
        });
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
