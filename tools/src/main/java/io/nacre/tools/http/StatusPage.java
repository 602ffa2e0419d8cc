package io.nacre.tools.http;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.Json;
import io.nacre.tools.status.ClusterOverview;
import io.nacre.wire.Address;
import io.nacre.wire.host.Host;
import java.io.ByteArrayOutputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A monitor's page, and the document that the page polls. */
final class StatusPage {
    /**
     * @param cluster null on a monitor that follows another, since only the leader hears from the OSDs
     * @param leaderUrl where that leader serves its page, if this monitor's configuration tells
     */
    record Document(
            String monitor,
            @Nullable String leader,
            @Nullable String leaderUrl,
            @Nullable ClusterOverview cluster) {}

    private record View(Optional<String> leader, Optional<ClusterStatus> status) {}

    private final String name;
    private final ClusterConfig config;
    private final NodeSampler<View> probe;

    StatusPage(String name, Host host, MonitorNode node, ClusterConfig config) {
        this.name = name;
        this.config = config;
        probe = new NodeSampler<>(
                host::execute, NodeSampler.PATIENCE, () -> new View(node.leaderName(), node.status()));
    }

    HttpContent html() {
        return StatusPageTemplate.fill(document());
    }

    HttpContent json() {
        return HttpContent.of("application/json", document());
    }

    private byte[] document() {
        View view = probe.read();
        String url = view.leader.flatMap(config::daemon).map(this::url).orElse(null);
        ByteArrayOutputStream json = new ByteArrayOutputStream();
        Json.write(
                new Document(
                        name,
                        view.leader.orElse(null),
                        url,
                        view.status.map(ClusterOverview::of).orElse(null)),
                json);
        return json.toByteArray();
    }

    /** Null if the link would lead nowhere, as to the loopback of another machine. */
    private @Nullable String url(DaemonConfig leader) {
        Address http = leader.http();
        if (http == null) {
            return null;
        }
        String machine = leader.address().host();
        if (http.host().equals("0.0.0.0") || http.host().equals("::")) {
            return "http://" + new Address(machine, http.port());
        }
        boolean here = config.daemon(name)
                .filter(self -> self.address().host().equals(machine))
                .isPresent();
        return here || !http.host().matches("localhost|127\\..*|::1") ? leader.httpUrl() : null;
    }
}
