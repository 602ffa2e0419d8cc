package io.nacre.protocol.map;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** A cluster-wide setting that takes effect while daemons run. */
public enum Setting {
    RECOVERY_RATE(0, "bytes a second that each primary may push; 0 is no limit"),
    SCRUB_RATE(128 << 20, "bytes a second that scrubs may read on each OSD; 0 is no limit"),
    SCRUB_INTERVAL(24 * 3600, "seconds between a PG's shallow scrubs; 0 is never"),
    DEEP_SCRUB_INTERVAL(7 * 24 * 3600, "seconds between a PG's deep scrubs; 0 is never"),
    SCRUB_REPAIR(1, "1 if scheduled scrubs repair what they find, 0 if they only report it");

    /** A setting with its value. */
    public record Value(Setting setting, long value) {}

    private final long defaultValue;
    private final String meaning;

    Setting(long defaultValue, String meaning) {
        this.defaultValue = defaultValue;
        this.meaning = meaning;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public long defaultValue() {
        return defaultValue;
    }

    public String meaning() {
        return meaning;
    }

    /** Reads what an operator typed, or throws {@link IllegalArgumentException} with cause and remedy. */
    public static Value parse(String key, String text) {
        for (Setting setting : values()) {
            if (setting.key().equals(key)) {
                return new Value(setting, Sizes.parse(text));
            }
        }
        throw new IllegalArgumentException("there is no setting " + Names.quote(key) + "; use one of "
                + Arrays.stream(values()).map(Setting::key).collect(Collectors.joining(", ")));
    }
}
