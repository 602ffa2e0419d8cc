package io.nacre.bench.testbed;

import com.sun.management.OperatingSystemMXBean;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where figures were taken. */
public record Machine(String cpu, int cores, long memoryBytes, String os, String java, String fileSystem) {
    /** This machine, with the file system of {@code dir}. */
    public static Machine of(Path dir) throws IOException {
        return new Machine(
                ResourceUsage.field(Path.of("/proc/cpuinfo"), "model name").orElse(System.getProperty("os.arch")),
                Runtime.getRuntime().availableProcessors(),
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize(),
                System.getProperty("os.name") + " " + System.getProperty("os.version"),
                Runtime.version().toString(),
                Files.getFileStore(dir).type());
    }

    public String line() {
        return "%s, %s, %s, %s, Java %s, %s"
                .formatted(cpu, Text.count(cores, "core"), Text.bytes(memoryBytes), os, java, fileSystem);
    }
}
