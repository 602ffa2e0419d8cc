package io.nacre.tools.http;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.osd.OsdNode;
import io.nacre.storage.RocksStore;
import io.nacre.wire.host.Host;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a running daemon serves, by path. */
public final class Site {
    private final String name;
    private final Host host;
    private final long startedMillis = System.currentTimeMillis();
    private final Supplier<Optional<String>> trouble;
    private final Probe<Optional<String>> health;
    private final Probe<Readings> metrics;
    private final @Nullable StatusPage page;

    private Site(
            String name,
            Host host,
            RocksStore store,
            Supplier<Optional<String>> trouble,
            Subject subject,
            @Nullable StatusPage page) {
        this.trouble = trouble;
        this.name = name;
        this.host = host;
        this.page = page;
        health = new Probe<>(host::execute, Probe.PATIENCE, subject::ailment);
        metrics = new Probe<>(host::execute, Probe.PATIENCE, () -> {
            Readings readings = new Readings();
            subject.measure(readings);
            CommonMetrics.store(readings, store);
            return readings;
        });
    }

    /** {@code trouble} is what the process knows without the node's thread, which may hang. */
    public static Site ofOsd(
            String name, Host host, RocksStore store, Supplier<Optional<String>> trouble, OsdNode node) {
        return new Site(name, host, store, trouble, new OsdSubject(node), null);
    }

    public static Site ofMonitor(
            String name,
            Host host,
            RocksStore store,
            Supplier<Optional<String>> trouble,
            MonitorNode node,
            ClusterConfig cluster) {
        return new Site(
                name, host, store, trouble, new MonitorSubject(node), new StatusPage(name, host, node, cluster));
    }

    Content get(String path) {
        return switch (path) {
            case "/healthz" ->
                trouble.get()
                        .or(health::read)
                        .map(why -> Content.line(503, why))
                        .orElseGet(() -> Content.line(200, "ok"));
            case "/metrics" -> metrics();
            case "/" ->
                page != null
                        ? page.html()
                        : Content.line(200, name + " serves /metrics and /healthz; the monitors serve the status page");
            case "/status.json" -> page != null ? page.json() : notFound();
            default -> notFound();
        };
    }

    private Content metrics() {
        // Other requests may share the node's readings, so they are not added to.
        Readings own = new Readings();
        Readings ofNode = metrics.read();
        CommonMetrics.wire(own, host.counters());
        CommonMetrics.process(own, name, startedMillis);
        return Exposition.of(ofNode, own);
    }

    private static Content notFound() {
        return Content.line(404, "no such page; try /, /metrics or /healthz");
    }
}
