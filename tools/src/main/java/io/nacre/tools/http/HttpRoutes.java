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
public final class HttpRoutes {
    private final String name;
    private final Host host;
    private final long startedMillis = System.currentTimeMillis();
    private final Supplier<Optional<String>> trouble;
    private final NodeSampler<Optional<String>> health;
    private final NodeSampler<MetricReadings> metrics;
    private final @Nullable StatusPage page;

    private HttpRoutes(
            String name,
            Host host,
            RocksStore store,
            Supplier<Optional<String>> trouble,
            ObservedNode observed,
            @Nullable StatusPage page) {
        this.trouble = trouble;
        this.name = name;
        this.host = host;
        this.page = page;
        health = new NodeSampler<>(host::execute, NodeSampler.PATIENCE, observed::ailment);
        metrics = new NodeSampler<>(host::execute, NodeSampler.PATIENCE, () -> {
            MetricReadings readings = new MetricReadings();
            observed.measure(readings);
            CommonMetrics.store(readings, store);
            return readings;
        });
    }

    /** {@code trouble} is what the process knows without the node's thread, which may hang. */
    public static HttpRoutes ofOsd(
            String name, Host host, RocksStore store, Supplier<Optional<String>> trouble, OsdNode node) {
        return new HttpRoutes(name, host, store, trouble, new ObservedOsd(node), null);
    }

    public static HttpRoutes ofMonitor(
            String name,
            Host host,
            RocksStore store,
            Supplier<Optional<String>> trouble,
            MonitorNode node,
            ClusterConfig cluster) {
        return new HttpRoutes(
                name, host, store, trouble, new ObservedMonitor(node), new StatusPage(name, host, node, cluster));
    }

    HttpContent get(String path) {
        return switch (path) {
            case "/healthz" ->
                trouble.get()
                        .or(health::read)
                        .map(why -> HttpContent.line(503, why))
                        .orElseGet(() -> HttpContent.line(200, "ok"));
            case "/metrics" -> metrics();
            case "/" ->
                page != null
                        ? page.html()
                        : HttpContent.line(
                                200, name + " serves /metrics and /healthz; the monitors serve the status page");
            case "/status.json" -> page != null ? page.json() : notFound();
            default -> notFound();
        };
    }

    private HttpContent metrics() {
        // Other requests may share the node's readings, so they are not added to.
        MetricReadings own = new MetricReadings();
        MetricReadings ofNode = metrics.read();
        CommonMetrics.wire(own, host.counters());
        CommonMetrics.process(own, name, startedMillis);
        return PrometheusExposition.of(ofNode, own);
    }

    private static HttpContent notFound() {
        return HttpContent.line(404, "no such page; try /, /metrics or /healthz");
    }
}
