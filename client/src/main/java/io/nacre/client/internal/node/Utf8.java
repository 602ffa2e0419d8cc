package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import java.nio.charset.StandardCharsets;

/** Strict encoding: {@link String#getBytes} turns a lone surrogate into '?', which would merge distinct names. */
public final class Utf8 {
    private Utf8() {}

    public static byte[] encode(String text, String what) {
        for (int i = 0; i < text.length(); ) {
            int codePoint = text.codePointAt(i);
            if (codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE) {
                throw new NacreException.InvalidInput(
                        "%s must be valid Unicode, but has the lone surrogate U+%04X at index %d"
                                .formatted(what, codePoint, i));
            }
            i += Character.charCount(codePoint);
        }
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
