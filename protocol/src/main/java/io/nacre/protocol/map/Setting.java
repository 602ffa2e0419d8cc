package io.nacre.protocol.map;

import java.util.Locale;

/** A cluster-wide setting that takes effect while daemons run. */
public enum Setting {
    RECOVERY_RATE(0, "bytes a second that each primary may push; 0 is no limit");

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
}
