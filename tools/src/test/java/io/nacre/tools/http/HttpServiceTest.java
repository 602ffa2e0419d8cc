package io.nacre.tools.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.wire.Address;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpServiceTest {
    private final InetAddress loopback = InetAddress.getLoopbackAddress();
    private HttpService service;
    private int port;

    @BeforeEach
    void start() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, loopback)) {
            port = free.getLocalPort();
        }
        service = HttpService.start(new Address(loopback.getHostAddress(), port));
        service.serve(path -> HttpContent.line(200, "the body"));
    }

    @AfterEach
    void stop() {
        service.close();
    }

    /** All that the server sends, which is nothing if it just closes. */
    private String ask(String method, String path, String host) throws IOException {
        try (Socket socket = new Socket(loopback, port)) {
            String request = method + " " + path + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n";
            socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        } catch (SocketException reset) {
            return "";
        }
    }

    @ParameterizedTest
    @CsvSource({
        "GET, localhost:9000, 200",
        "GET, LocalHost, 200",
        "GET, 127.0.0.1:1, 200",
        "GET, [::1]:80, 200",
        "GET, rebound.example, 403",
        "GET, 127.0.0.1.rebound.example:80, 403",
        "GET, localhost.rebound.example, 403",
        "GET, localhost:80@rebound.example, 403",
        "POST, localhost, 405",
        "DELETE, localhost, 405"
    })
    void answersOnlyReadsThatAreMeantForIt(String method, String host, int status) throws IOException {
        String answer = ask(method, "/", host);
        assertThat(answer).startsWith("HTTP/1.1 " + status).contains("default-src 'none'");
        assertThat(answer.contains("the body")).isEqualTo(status == 200);
    }

    @Test
    void headHasTheLengthAndNoBody() throws IOException {
        assertThat(ask("HEAD", "/", "localhost"))
                .containsIgnoringCase("content-length: 9")
                .endsWith("\r\n\r\n");
    }

    @Test
    void dropsAnOversizedRequestAndGoesOn() throws IOException {
        assertThat(ask("GET", "/" + "a".repeat(20_000), "localhost")).isEmpty();
        assertThat(ask("GET", "/", "localhost\r\nPadding: " + "a".repeat(20_000)))
                .isEmpty();
        assertThat(ask("GET", "/", "localhost")).contains("the body");
    }

    @Test
    void aTakenPortStopsNothing() throws IOException {
        try (HttpService second = HttpService.start(new Address(loopback.getHostAddress(), port))) {
            second.serve(path -> HttpContent.line(200, "another"));
            assertThat(ask("GET", "/", "localhost")).contains("the body");
        }
    }

    @Test
    @Timeout(30)
    void aSuspendedServiceHoldsNoSocket() throws IOException {
        try (Socket idle = new Socket(loopback, port)) {
            assertThat(ask("GET", "/", "localhost")).contains("the body");
            service.suspend(true);
            assertThat(idle.getInputStream().read()).isEqualTo(-1);
            assertThatThrownBy(() -> new Socket(loopback, port).close()).isInstanceOf(ConnectException.class);
        }
    }

    @Test
    void aStuckNodeIsUnhealthyAndGetsOneTask() throws IOException {
        var queued = new LinkedBlockingQueue<Runnable>();
        NodeSampler<String> probe = new NodeSampler<>(queued::add, Duration.ofMillis(20), () -> "ok");
        service.serve(path -> HttpContent.line(200, probe.read()));
        for (int i = 0; i < 3; i++) {
            assertThat(ask("GET", "/", "localhost")).startsWith("HTTP/1.1 503").contains("main loop has not answered");
        }
        assertThat(queued).hasSize(1);
    }

    @Test
    void aReadingThatThrowsSparesTheNode() throws IOException {
        var survived = new AtomicBoolean();
        NodeSampler<String> probe = new NodeSampler<>(
                task -> {
                    task.run();
                    survived.set(true);
                    return true;
                },
                NodeSampler.PATIENCE,
                () -> {
                    throw new IllegalStateException("a secret");
                });
        service.serve(path -> HttpContent.line(200, probe.read()));
        assertThat(ask("GET", "/", "localhost")).startsWith("HTTP/1.1 500").doesNotContain("a secret");
        assertThat(survived).isTrue();
    }

    @Test
    void namesCannotEndTheElementThatHoldsThem() {
        byte[] page = StatusPageTemplate.fill("\"</script><!--\"".getBytes(StandardCharsets.UTF_8))
                .body();
        assertThat(new String(page, StandardCharsets.UTF_8)).contains("\"\\u003c/script>\\u003c!--\"</script>");
    }
}
