package io.nacre.storage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The file LABEL on each device: which store it is part of, and as of which writable open.
 *
 * @param owner the daemon, for messages
 * @param nonce random for each generation, since a copy that was started elsewhere reaches the same numbers
 * @param clean whether the store was closed with all its writes in table files, so that it needs no log
 * @param members on the data device, the store's other devices
 */
record DeviceLabel(
        StoreDevice.Role role,
        long store,
        String owner,
        long generation,
        long nonce,
        boolean clean,
        List<Member> members) {
    /** Until its new label is known to be written, a device may still show {@code earlierNonce}. */
    record Member(StoreDevice device, long earlierNonce) {}

    static final String FILE = "LABEL";
    /** The nonce of a device without a label. */
    static final long NONE = 0;

    private static final int MAX_BYTES = 64 << 10;
    private static final Pattern MEMBER = Pattern.compile("device (wal) (\\p{XDigit}{16}) ([^\\n]+)\\n");
    private static final Pattern TEXT = Pattern.compile("(?<body>role (?<role>data|wal)\\n"
            + "store (?<store>\\p{XDigit}{16})\\nowner (?<owner>[^\\n]*)\\n"
            + "generation (?<generation>\\d{1,18}) (?<nonce>\\p{XDigit}{16})\\nclean (?<clean>true|false)\\n"
            + "(?<members>(?s:.*)))crc32c (?<crc>\\p{XDigit}{8})\\n");

    static @Nullable DeviceLabel read(Path dir) throws IOException {
        String text;
        try (var in = Files.newInputStream(dir.resolve(FILE))) {
            text = new String(in.readNBytes(MAX_BYTES), StandardCharsets.UTF_8);
        } catch (NoSuchFileException e) {
            return null;
        }
        Matcher fields = TEXT.matcher(text);
        if (!fields.matches() || !fields.group("crc").equals(crc(fields.group("body")))) {
            throw new CorruptionException(("%s is damaged; check the disk and that the right ones are mounted, then"
                            + " delete the file LABEL from the store's db directory and from its wal-dir")
                    .formatted(dir.resolve(FILE)));
        }
        return new DeviceLabel(
                role(fields.group("role")),
                hex(fields.group("store")),
                fields.group("owner"),
                Long.parseLong(fields.group("generation")),
                hex(fields.group("nonce")),
                Boolean.parseBoolean(fields.group("clean")),
                MEMBER.matcher(fields.group("members"))
                        .results()
                        .map(line -> new Member(
                                new StoreDevice(role(line.group(1)), Path.of(line.group(3))), hex(line.group(2))))
                        .toList());
    }

    void write(Path dir) throws IOException {
        var body = new StringBuilder(String.format(
                Locale.ROOT,
                "role %s\nstore %016x\nowner %s\ngeneration %d %016x\nclean %b\n",
                role,
                store,
                owner,
                generation,
                nonce,
                clean));
        for (Member member : members) {
            body.append(
                    "device %s %016x %s\n".formatted(member.device.role(), member.earlierNonce, member.device.dir()));
        }
        Directories.replace(dir.resolve(FILE), body + "crc32c " + crc(body.toString()) + "\n");
    }

    Optional<Member> member(StoreDevice.Role wanted) {
        return members.stream().filter(member -> member.device.role() == wanted).findFirst();
    }

    /** The label that belongs on another device. */
    DeviceLabel on(StoreDevice.Role other) {
        return new DeviceLabel(other, store, owner, generation, nonce, false, List.of());
    }

    /** For once every member carries this generation. */
    DeviceLabel settled(boolean isClean) {
        List<Member> current =
                members.stream().map(member -> new Member(member.device, nonce)).toList();
        return new DeviceLabel(role, store, owner, generation, nonce, isClean, current);
    }

    String describe() {
        return "%s (store %016x)".formatted(owner.isEmpty() ? "a daemon" : owner, store);
    }

    private static StoreDevice.Role role(String word) {
        return StoreDevice.Role.valueOf(word.toUpperCase(Locale.ROOT));
    }

    private static long hex(String digits) {
        return Long.parseUnsignedLong(digits, 16);
    }

    private static String crc(String body) {
        var crc = new CRC32C();
        crc.update(body.getBytes(StandardCharsets.UTF_8));
        return "%08x".formatted(crc.getValue());
    }
}
