package io.nacre.tools.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Objects;

/** The page as one file, with a policy that lets only its own style and script run. Loaded on the first request. */
final class StatusPageTemplate {
    private static final String STYLE = resource("status.css");
    private static final String SCRIPT = resource("status.js");
    private static final String HTML =
            resource("status.html").replace("@STYLE@", STYLE).replace("@SCRIPT@", SCRIPT);
    private static final String POLICY =
            HttpContent.INERT + "; style-src " + hash(STYLE) + "; script-src " + hash(SCRIPT)
                    + "; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'";

    private StatusPageTemplate() {}

    /** The page holds its first document, so it paints at once and can be saved. */
    static HttpContent fill(byte[] json) {
        // Without a '<', nothing in a name can end the element that holds it.
        String inert = new String(json, StandardCharsets.UTF_8).replace("<", "\\u003c");
        return new HttpContent(
                200,
                "text/html; charset=utf-8",
                POLICY,
                HTML.replace("@DATA@", inert).getBytes(StandardCharsets.UTF_8));
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(StatusPageTemplate.class.getResourceAsStream(name), name)) {
            // A browser hashes the text after it has made the line endings uniform.
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String hash(String text) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
            return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
