package io.nacre.tools.http;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.osd.OsdNode;
import io.nacre.storage.RocksStore;
import io.nacre.wire.host.Host;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a running daemon serves, by path. */
public final class Site {
    private final String name;
    private final Host host;
    private final long startedMillis = System.currentTimeMillis();
    private final Probe<Optional<String>> health;
    private final Probe<Readings> metrics;
    private final @Nullable StatusPage page;

    private Site(String name, Host host, RocksStore store, Subject subject, @Nullable StatusPage page) {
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

    public static Site ofOsd(String name, Host host, RocksStore store, OsdNode node) {
        return new Site(name, host, store, new OsdSubject(node), null);
    }

    public static Site ofMonitor(String name, Host host, RocksStore store, MonitorNode node, ClusterConfig cluster) {
        return new Site(name, host, store, new MonitorSubject(node), new StatusPage(name, host, node, cluster));
    }

    Content get(String path) {
        return switch (path) {
            case "/healthz" ->
                health.read().map(why -> Content.line(503, why)).orElseGet(() -> Content.line(200, "ok"));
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
