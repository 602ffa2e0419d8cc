package io.nacre.tools;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;

/** Sees this JVM's syncs through the flight recorder. */
final class Syncs {
    private Syncs() {}

    /** What the action synced under the root, in order, by the names of that moment. A temporary file is called {@code DRAFT}. */
    static List<String> during(Path root, Runnable action) throws IOException {
        Path real = root.toRealPath();
        Path file = Files.createTempFile(root, "syncs", ".jfr");
        try (Recording recording = new Recording()) {
            recording.enable("jdk.FileForce").withoutThreshold().withoutStackTrace();
            recording.start();
            action.run();
            recording.stop();
            recording.dump(file);
            return RecordingFile.readAllEvents(file).stream()
                    .sorted(Comparator.comparing(RecordedEvent::getStartTime))
                    .map(event -> Path.of(String.valueOf(event.getString("path"))))
                    .filter(path -> path.startsWith(root) || path.startsWith(real))
                    .map(path -> "/" + (path.startsWith(root) ? root : real).relativize(path))
                    .map(path -> path.replaceFirst("(\\.nacre-[^/]*|nacre\\.toml\\d+\\.new)$", "DRAFT"))
                    .toList();
        } finally {
            Files.delete(file);
        }
    }
}
