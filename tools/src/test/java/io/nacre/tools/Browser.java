package io.nacre.tools;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.nacre.tools.cli.Deadline;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Headless Chromium, through the {@code chromedriver} on the PATH and a few calls of the WebDriver protocol. */
final class Browser implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Pattern STARTED = Pattern.compile("started successfully on port (\\d+)\\.");

    private final ObjectMapper json = new ObjectMapper();
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Path dir;
    private final Process driver;
    private String url = "";

    /** Keeps all its files under {@code dir}. */
    Browser(Path dir) throws IOException {
        this.dir = dir;
        ProcessBuilder builder = new ProcessBuilder("chromedriver", "--port=0")
                .redirectErrorStream(true)
                .redirectOutput(dir.resolve("driver.log").toFile());
        builder.environment().put("HOME", dir.toString());
        driver = builder.start();
    }

    void start() throws IOException {
        Deadline deadline = new Deadline(PATIENCE);
        if (!deadline.await(this::findPort)) {
            throw deadline.missed("chromedriver did not start", Files.readString(dir.resolve("driver.log")));
        }
        List<String> flags = new ArrayList<>(List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--hide-scrollbars",
                "--user-data-dir=" + dir.resolve("profile")));
        if (System.getProperty("user.name").equals("root")) {
            flags.add("--no-sandbox");
        }
        Map<String, Object> wanted =
                Map.of("goog:chromeOptions", Map.of("args", flags), "goog:loggingPrefs", Map.of("browser", "ALL"));
        url += "/"
                + post("", Map.of("capabilities", Map.of("alwaysMatch", wanted)))
                        .get("sessionId")
                        .asText();
    }

    private boolean findPort() {
        try {
            Matcher started = STARTED.matcher(Files.readString(dir.resolve("driver.log")));
            url = started.find() ? "http://127.0.0.1:" + started.group(1) + "/session" : "";
            return !url.isEmpty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void open(String page) {
        post("/url", Map.of("url", page));
    }

    /** The value of a JavaScript expression in the page. */
    JsonNode eval(String expression) {
        return post("/execute/sync", Map.of("script", "return " + expression, "args", List.of()));
    }

    /** The text that is to be seen. */
    String text() {
        return eval("document.body.innerText").asText();
    }

    void await(String condition) {
        if (!new Deadline(PATIENCE).await(() -> eval(condition).asBoolean())) {
            throw new AssertionError("never true: " + condition + "\n" + text());
        }
    }

    void awaitText(String words) {
        await("document.body.innerText.includes('" + words + "')");
    }

    /** What the console has shown since the last call: errors of scripts, of the policy and of requests. */
    List<String> console() {
        return post("/se/log", Map.of("type", "browser")).findValuesAsText("message");
    }

    /** {@code scheme} is light or dark. */
    void emulate(int width, String scheme) {
        devTools(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 400, "deviceScaleFactor", 1, "mobile", false));
        devTools(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    }

    void screenshot(Path file) throws IOException {
        Files.createDirectories(file.getParent());
        JsonNode image = devTools("Page.captureScreenshot", Map.of("captureBeyondViewport", true));
        Files.write(file, Base64.getDecoder().decode(image.get("data").asText()));
    }

    private JsonNode devTools(String command, Map<String, Object> parameters) {
        return post("/goog/cdp/execute", Map.of("cmd", command, "params", parameters));
    }

    private JsonNode post(String path, Object body) {
        return send(
                path,
                "POST",
                HttpRequest.BodyPublishers.ofString(json.valueToTree(body).toString()));
    }

    private JsonNode send(String path, String method, HttpRequest.BodyPublisher body) {
        try {
            HttpResponse<String> response = http.send(
                    HttpRequest.newBuilder(URI.create(url + path))
                            .timeout(PATIENCE)
                            .method(method, body)
                            .build(),
                    HttpResponse.BodyHandlers.ofString());
            if (response.statusCode() != 200) {
                throw new IllegalStateException(response.body());
            }
            return json.readTree(response.body()).get("value");
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        List<ProcessHandle> children = driver.descendants().toList();
        try {
            if (url.contains("/session/")) {
                send("", "DELETE", HttpRequest.BodyPublishers.noBody());
            }
        } finally {
            children.forEach(ProcessHandle::destroyForcibly);
            driver.destroyForcibly().onExit().join();
        }
    }
}
