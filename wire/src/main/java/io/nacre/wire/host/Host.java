package io.nacre.wire.host;

import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.Env;
import io.nacre.wire.Node;
import io.nacre.wire.Schema;
import io.nacre.wire.auth.CipherWarmUp;
import io.nacre.wire.auth.KeySecurity;
import io.nacre.wire.codec.Codec;
import io.nacre.wire.link.Counters;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs one {@link Node} on its own thread and the real network. Any thread may call any method. */
public final class Host implements AutoCloseable {
    /** The most tasks that may wait for the host's thread. */
    public static final int MAX_TASKS = 16_384;

    private static final AtomicBoolean CIPHER_WARMED = new AtomicBoolean();

    private final HostConfig config;
    private final Schema schema;
    private final SocketLink link;
    private final Clock clock;
    private final Endpoint endpoint;
    private final TaskQueue tasks = new TaskQueue();
    private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();
    private final AtomicLong cycledAtNs = new AtomicLong();
    private volatile Consumer<Throwable> onFailure = failure -> {};
    private volatile @Nullable Thread thread;
    private volatile boolean stopping;

    private Host(HostConfig config, Schema schema, SocketLink link, Codec codec) {
        this.schema = schema;
        this.config = config;
        this.link = link;
        this.clock = new SystemClock(link::sleptNanos);
        this.endpoint = new Endpoint(link, codec, new KeySecurity(config.key()), clock);
    }

    /** {@link #open} and then {@link #run}. */
    public static Host start(HostConfig config, Schema schema, Function<Env, ? extends Node> factory) {
        Host host = open(config, schema);
        host.run(factory);
        return host;
    }

    /**
     * Takes the ports and the directory, for a node that needs the host's address or its {@link #wake} to be built.
     *
     * @throws HostException if it cannot: a {@link PortInUseException} if the port is taken
     */
    public static Host open(HostConfig config, Schema schema) {
        // The three parts each spend their time loading classes, so they overlap well.
        CompletableFuture<Codec> codec = CompletableFuture.supplyAsync(() -> new Codec(schema), Host::inBackground);
        if (config.listening() == null) {
            inBackground(() -> CipherWarmUp.run(CipherWarmUp.LOAD_ONLY));
        } else {
            warmUp();
        }
        SocketLink link;
        try {
            link = new SocketLink(config.listening());
        } catch (IOException e) {
            throw new HostException("cannot set up the network (" + e + "); check the directory and its free space", e);
        }
        try {
            return new Host(config, schema, link, codec.join());
        } catch (CompletionException e) {
            link.close();
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Loads the cipher's and the codec's classes in the background, for a process that will soon open a host. */
    public static void preload(Supplier<Schema> schema) {
        inBackground(() -> {
            CipherWarmUp.run(CipherWarmUp.LOAD_ONLY);
            Codec unused = new Codec(schema.get());
        });
    }

    /**
     * Gets the cipher compiled, in the background and once per JVM. A listening host does so itself; call it earlier
     * for a head start, or in a client that will move much data.
     */
    public static void warmUp() {
        if (!CIPHER_WARMED.getAndSet(true)) {
            // A JVM that has only the quick compiler never gets the intrinsics.
            boolean inVain = System.getProperty("java.vm.info", "").contains("emulated-client");
            inBackground(() -> CipherWarmUp.run(inVain ? CipherWarmUp.LOAD_ONLY : CipherWarmUp.UNTIL_COMPILED));
        }
    }

    /** Whether a process on this machine could listen at the address's host. */
    public static boolean isOwn(Address address) throws IOException {
        try {
            Listener.ownAddress(address);
            return true;
        } catch (HostException e) {
            return false;
        }
    }

    /** Builds the node on the calling thread, and hands it to the host's. If the factory throws, the host closes. */
    public synchronized <N extends Node> N run(Function<Env, N> factory) {
        if (thread != null || stopping) {
            throw new IllegalStateException("a host runs one node, once");
        }
        try {
            N node = factory.apply(new Env(clock, new SplittableRandom(new SecureRandom().nextLong()), endpoint));
            cycledAtNs.set(System.nanoTime());
            HostAgent agent = new HostAgent(
                    link,
                    endpoint,
                    node,
                    tasks,
                    () -> stopping,
                    ended,
                    cycledAtNs,
                    failure -> onFailure.accept(failure));
            Thread created = new Thread(agent, "nacre-host");
            created.setDaemon(config.listening() == null);
            thread = created;
            created.start();
            return node;
        } finally {
            if (thread == null) {
                close();
            }
        }
    }

    /** The address that it was asked to listen on, with the port that it got. */
    public Address address() {
        HostConfig.Listening asked = config.listening();
        if (asked == null) {
            throw new IllegalStateException("this host does not listen");
        }
        return new Address(asked.address().host(), link.port());
    }

    public Counters counters() {
        return endpoint.counters();
    }

    /** When the host's thread last finished a cycle, by {@link System#nanoTime}. An idle daemon does so every 10 ms. */
    public long cycledAtNanos() {
        return cycledAtNs.get();
    }

    /** Why this listening host has for some seconds been unable to take a connection, with the remedy. */
    public Optional<String> admissionObstacle() {
        return link.admission().noLeaderReason();
    }

    /** Whether the process lacked the descriptors for one more connection when last checked, which is each second. */
    public boolean isShortOfDescriptors() {
        return link.admission().isShortOfDescriptors();
    }

    /** Has {@code handler} called on the host's thread if an error stops the host, before any peer is told. */
    public void onFailure(Consumer<Throwable> handler) {
        onFailure = handler;
    }

    /** A way to reach {@code peers} that needs nothing of this host but its key and schema. */
    public TcpSender tcpSender(List<Address> peers) {
        return new TcpSender(config.key(), schema, peers);
    }

    public boolean isHostThread() {
        return Thread.currentThread().equals(thread);
    }

    /**
     * Queues a task for the host's thread. An exception from it stops the host. A task is dropped only if the host
     * stops meanwhile, which {@link #termination} tells.
     *
     * @return false if {@link #MAX_TASKS} are waiting, or the host has stopped
     */
    public boolean execute(Runnable task) {
        boolean queued = enqueue(task);
        link.wake();
        return queued;
    }

    /** Like {@link #execute}, but the task may wait a millisecond for others, so that their messages share packets. */
    public boolean executeSoon(Runnable task) {
        boolean queued = enqueue(task);
        link.wakeSoon();
        return queued;
    }

    /** The tasks that wait for the host's thread. */
    public int waitingTasks() {
        return tasks.size();
    }

    /** Has the node's {@code doWork} called at once. Cheap when the host is busy. */
    public void wake() {
        link.wake();
    }

    /** Completes once the node will get no more calls and all is released, with the error that stopped it, if any. */
    public CompletionStage<Optional<Throwable>> termination() {
        return ended.minimalCompletionStage();
    }

    /** Waits for {@link #termination}. */
    public Optional<Throwable> awaitTermination() {
        return ended.join();
    }

    /**
     * Runs the waiting tasks, spends at most half a second on sending what is queued, and tells peers
     * {@link CloseReason#PEER_GONE}. Waits for that, unless called on the host's own thread.
     */
    @Override
    public void close() {
        synchronized (this) {
            if (!stopping && thread == null) {
                link.close();
                ended.complete(Optional.empty());
            }
            stopping = true;
        }
        link.wake();
        if (!isHostThread()) {
            awaitTermination();
        }
    }

    private boolean enqueue(Runnable task) {
        return !stopping && !ended.isDone() && tasks.offer(task);
    }

    private static void inBackground(Runnable task) {
        Thread helper = new Thread(task, "nacre-start-up");
        helper.setDaemon(true);
        helper.start();
    }
}
