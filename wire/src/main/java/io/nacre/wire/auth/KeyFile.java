package io.nacre.wire.auth;

import io.nacre.wire.Role;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line of text, {@code nacre-key-1 ROLE HEX}, read however an editor saved it. */
final class KeyFile {
    private static final int MAX_BYTES = 4096;
    private static final Set<PosixFilePermission> OWNER_ONLY = PosixFilePermissions.fromString("rw-------");
    private static final Pattern COMMENT = Pattern.compile("#.*");
    private static final Pattern LINE =
            Pattern.compile("(?iU)[\\s\\x{feff}]*nacre-key-1\\s+(daemon|admin|client)\\s+([0-9a-f]{64})\\s*");

    private KeyFile() {}

    static Key read(Path file) {
        byte[] bytes = readPrivately(file);
        Matcher line = LINE.matcher(
                COMMENT.matcher(new String(bytes, charsetOf(bytes))).replaceAll(""));
        if (bytes.length > MAX_BYTES || !line.matches()) {
            throw new KeyFileException(
                    file,
                    "is not one line of 'nacre-key-1 ROLE' and 64 hex digits; copy it again from the cluster",
                    null);
        }
        return new Key(
                Role.valueOf(line.group(1).toUpperCase(Locale.ROOT)),
                HexFormat.of().parseHex(line.group(2)));
    }

    static void write(Path file, Key key) {
        String line = "nacre-key-1 " + key.role().name().toLowerCase(Locale.ROOT) + " "
                + HexFormat.of().formatHex(key.secret()) + "\n";
        try (FileChannel out = FileChannel.open(
                        file,
                        Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                        PosixFilePermissions.asFileAttribute(OWNER_ONLY));
                FileChannel directory = FileChannel.open(file.toAbsolutePath().getParent())) {
            ByteBuffer bytes = StandardCharsets.UTF_8.encode(line);
            while (bytes.hasRemaining()) {
                out.write(bytes);
            }
            out.force(true);
            directory.force(true);
        } catch (FileAlreadyExistsException e) {
            throw new KeyFileException(file, "already exists; choose another name, or remove it first", e);
        } catch (IOException e) {
            throw new KeyFileException(file, "cannot be written (" + e + "); check its directory", e);
        }
    }

    private static byte[] readPrivately(Path file) {
        try {
            Set<PosixFilePermission> mode = Files.getPosixFilePermissions(file);
            if (!Files.isRegularFile(file)) {
                throw new KeyFileException(file, "is not a regular file; name the key itself", null);
            }
            if (!OWNER_ONLY.containsAll(mode)) {
                throw new KeyFileException(
                        file,
                        "has mode " + PosixFilePermissions.toString(mode) + "; make it private with chmod 600",
                        null);
            }
            try (InputStream in = Files.newInputStream(file)) {
                return in.readNBytes(MAX_BYTES + 1);
            }
        } catch (NoSuchFileException e) {
            throw new KeyFileException(file, "does not exist; copy it from the cluster", e);
        } catch (AccessDeniedException e) {
            throw new KeyFileException(file, "belongs to another user; ask for a copy of your own", e);
        } catch (IOException e) {
            throw new KeyFileException(file, "cannot be read (" + e + ")", e);
        }
    }

    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return StandardCharsets.UTF_8;
        }
        if (bytes[0] == 0 || bytes[0] == (byte) 0xfe) {
            return StandardCharsets.UTF_16BE;
        }
        return bytes[1] == 0 || bytes[0] == (byte) 0xff ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8;
    }
}
