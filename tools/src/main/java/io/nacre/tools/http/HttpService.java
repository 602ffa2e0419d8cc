package io.nacre.tools.http;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.nacre.wire.Address;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The listening side: GET and HEAD only, within fixed bounds. A daemon runs on whether or not this has its port. */
public final class HttpService implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HttpService.class);
    private static final int THREADS = 8;
    private static final int CONNECTIONS = 64;
    private static final int RETRY_SECONDS = 5;
    private static final int SUSPEND_WITHIN_MILLIS = 250;
    /** The JDK's server takes its bounds only as properties. Times are in seconds. */
    private static final Map<String, Integer> BOUNDS = Map.of(
            "jdk.httpserver.maxConnections",
            CONNECTIONS,
            "sun.net.httpserver.maxIdleConnections",
            CONNECTIONS / 4,
            "sun.net.httpserver.maxReqHeaders",
            64,
            "sun.net.httpserver.maxReqHeaderSize",
            16 << 10,
            "sun.net.httpserver.drainAmount",
            16 << 10,
            "sun.net.httpserver.maxReqTime",
            5,
            "sun.net.httpserver.maxRspTime",
            10);

    private final Address address;
    private final CompletableFuture<Boolean> firstTry = new CompletableFuture<>();
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread keeper = daemon(this::keep);
    private volatile Function<String, HttpContent> pages = path -> HttpContent.line(503, "starting");
    private volatile boolean suspended;

    private HttpService(Address address) {
        this.address = address;
    }

    /** Takes the port in the background, and answers "starting" until {@link #serve}. With null it does nothing. */
    public static HttpService start(@Nullable Address address) {
        HttpService service = new HttpService(address == null ? new Address("", 0) : address);
        if (address == null) {
            service.firstTry.complete(false);
        } else {
            service.keeper.start();
        }
        return service;
    }

    /** Returns once the port has been tried. If it is taken, it is tried again every few seconds. */
    public void serve(HttpRoutes routes) {
        serve(routes::get);
    }

    void serve(Function<String, HttpContent> byPath) {
        pages = byPath;
        firstTry.join();
    }

    /**
     * Gives up the port and every connection while the process is short of descriptors. Anyone may hold those
     * connections, and the JDK's server spins on an accept that fails.
     */
    public void suspend(boolean shortOfDescriptors) {
        suspended = shortOfDescriptors;
    }

    public void stopping() {
        pages = path -> HttpContent.line(503, "stopping");
    }

    @Override
    public void close() {
        closed.countDown();
        try {
            keeper.join(TimeUnit.SECONDS.toMillis(1));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void keep() {
        BOUNDS.forEach((key, value) -> System.setProperty(key, value.toString()));
        // Headers and body go out as two writes, and the second would wait for a delayed ack.
        System.setProperty("sun.net.httpserver.nodelay", "true");
        // A connection has one task at most, so the queue never overflows.
        ThreadPoolExecutor workers = new ThreadPoolExecutor(
                THREADS, THREADS, 20, TimeUnit.SECONDS, new ArrayBlockingQueue<>(CONNECTIONS), HttpService::daemon);
        workers.allowCoreThreadTimeOut(true);
        try {
            do {
                if (!suspended) {
                    listen(workers);
                }
                firstTry.complete(false);
            } while (!closed.await(RETRY_SECONDS, TimeUnit.SECONDS));
        } catch (InterruptedException e) {
            LOG.warn("no HTTP at {}: {}", address, e.toString());
        } finally {
            firstTry.complete(false);
            workers.shutdownNow();
        }
    }

    /** Serves until it is closed or suspended, if it gets the port. */
    private void listen(Executor workers) throws InterruptedException {
        HttpServer server = null;
        try {
            server = HttpServer.create();
            server.setExecutor(workers);
            if (!bind(server)) {
                return;
            }
            boolean loopback = server.getAddress().getAddress().isLoopbackAddress();
            server.createContext("/", exchange -> handle(exchange, loopback));
            server.start();
            firstTry.complete(true);
            LOG.info("HTTP is at http://{}", address);
            while (!closed.await(SUSPEND_WITHIN_MILLIS, TimeUnit.MILLISECONDS)) {
                if (suspended) {
                    LOG.warn("HTTP stops while the daemon is out of file descriptors; raise its limit of open files");
                    return;
                }
            }
        } catch (IOException e) {
            LOG.warn("no HTTP at {}: {}", address, e.toString());
        } finally {
            if (server != null) {
                server.stop(0);
            }
        }
    }

    @SuppressWarnings("AddressSelection") // One address of the name is enough to listen on.
    private boolean bind(HttpServer server) throws InterruptedException {
        do {
            try {
                server.bind(new InetSocketAddress(address.host(), address.port()), CONNECTIONS);
                return true;
            } catch (IOException e) {
                if (!firstTry.isDone()) {
                    LOG.warn(
                            "cannot serve HTTP at {} ({}), and will try every {} s; free the port, or change http in nacre.toml",
                            address,
                            e.getMessage(),
                            RETRY_SECONDS);
                    firstTry.complete(false);
                }
            }
        } while (!closed.await(RETRY_SECONDS, TimeUnit.SECONDS));
        return false;
    }

    private void handle(HttpExchange exchange, boolean loopback) throws IOException {
        try (exchange) {
            HttpContent content = answer(exchange, loopback);
            Headers headers = exchange.getResponseHeaders();
            headers.set("Allow", "GET, HEAD");
            headers.set("Content-Type", content.type());
            headers.set("Content-Security-Policy", content.policy());
            headers.set("X-Content-Type-Options", "nosniff");
            headers.set("Cross-Origin-Resource-Policy", "same-origin");
            headers.set("Referrer-Policy", "no-referrer");
            headers.set("Cache-Control", "no-store");
            if (exchange.getRequestMethod().equals("HEAD")) {
                headers.set("Content-Length", Integer.toString(content.body().length));
                exchange.sendResponseHeaders(content.status(), -1);
            } else {
                exchange.sendResponseHeaders(content.status(), content.body().length);
                exchange.getResponseBody().write(content.body());
            }
        }
    }

    private HttpContent answer(HttpExchange exchange, boolean loopback) {
        List<String> hosts = exchange.getRequestHeaders().getOrDefault("Host", List.of());
        if (loopback && !hosts.stream().allMatch(host -> HostGuard.admits(host, address.host()))) {
            return HttpContent.line(403, "this server is on loopback; ask for it as localhost, or by its IP address");
        }
        if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
            return HttpContent.line(405, "this server is read-only; use GET or HEAD");
        }
        try {
            return pages.apply(exchange.getRequestURI().getPath());
        } catch (NodeSampler.SilentException e) {
            return HttpContent.line(503, String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            LOG.warn("cannot answer an HTTP request", e);
            return HttpContent.line(500, "this is a bug; the daemon's log shows where");
        }
    }

    private static Thread daemon(Runnable task) {
        Thread thread = new Thread(task, "nacre-http");
        thread.setDaemon(true);
        return thread;
    }
}
