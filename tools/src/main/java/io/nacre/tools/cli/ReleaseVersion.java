package io.nacre.tools.cli;

import io.nacre.monitor.MonitorNode;
import io.nacre.osd.store.Layout;
import java.util.Objects;

/** What {@code osdctl --version} prints. The formats are those that this release writes; it reads all older ones. */
public record ReleaseVersion(String version, int osdFormat, int monitorFormat, String java) {
    public static ReleaseVersion current() {
        return new ReleaseVersion(
                Objects.requireNonNullElse(ReleaseVersion.class.getPackage().getImplementationVersion(), "unpackaged"),
                Layout.FORMAT_VERSION,
                MonitorNode.FORMAT_VERSION,
                Runtime.version().toString());
    }

    public String line() {
        return "Nacre %s (OSD format %d, monitor format %d, Java %s)"
                .formatted(version, osdFormat, monitorFormat, java);
    }
}
