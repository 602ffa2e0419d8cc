package io.nacre.tools.http;

import java.nio.charset.StandardCharsets;

/** An answer to a request. {@code policy} is its Content-Security-Policy. */
@SuppressWarnings("ArrayRecordComponent")
record HttpContent(int status, String type, String policy, byte[] body) {
    static final String INERT = "default-src 'none'; frame-ancestors 'none'";

    static HttpContent of(String type, byte[] body) {
        return new HttpContent(200, type, INERT, body);
    }

    static HttpContent line(int status, String text) {
        return new HttpContent(
                status, "text/plain; charset=utf-8", INERT, (text + "\n").getBytes(StandardCharsets.UTF_8));
    }
}
