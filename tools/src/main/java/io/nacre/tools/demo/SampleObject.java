package io.nacre.tools.demo;

import io.nacre.client.Content;
import io.nacre.tools.files.ExportDirectory;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.SplittableRandom;

/** The bytes that one object should hold. */
sealed interface SampleObject {
    long size();

    Content content();

    void writeTo(OutputStream out) throws IOException;

    /** A user's file, which is only ever read. */
    record OfFile(Path path, long size) implements SampleObject {
        @Override
        public Content content() {
            return Content.of(path);
        }

        @Override
        public void writeTo(OutputStream out) throws IOException {
            Files.copy(path, out);
        }
    }

    /** One KiB of random bytes. */
    record Generated(long seed) implements SampleObject {
        private static final int SIZE = 1024;

        @Override
        public long size() {
            return SIZE;
        }

        @Override
        public Content content() {
            return Content.of(bytes());
        }

        @Override
        public void writeTo(OutputStream out) throws IOException {
            out.write(bytes());
        }

        private byte[] bytes() {
            byte[] bytes = new byte[SIZE];
            new SplittableRandom(seed).nextBytes(bytes);
            return bytes;
        }
    }

    static String sha256(ExportDirectory.Writer bytes) throws IOException {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            bytes.writeTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
