package io.nacre.protocol.map;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** A cluster-wide setting that takes effect while daemons run. */
public enum Setting {
    RECOVERY_RATE(ValueKind.SIZE, 0, "bytes a second that each primary may push; 0 is no limit"),
    RECOVERY_PAUSED(ValueKind.SWITCH, 0, "whether recovery is held"),
    RECOVERY_SHARE(
            new ValueKind.Percent(1),
            5,
            "recovery's share of a primary's time while clients are active; 100 is no limit"),
    RECOVERY_PROFILE(new ValueKind.Word(List.of("ssd", "hdd")), 0, "ssd, or hdd to favour sequential reads"),
    MAX_BACKFILLS(new ValueKind.Count(1, 1024), 4, "backfills at once from each OSD, and again to each"),
    PIECE_INDEX_SIZE(
            ValueKind.SIZE, 64 << 20, "the size of each OSD's piece index, at most 2 GiB; under 1 MiB is none"),
    DOWN_OUT_INTERVAL(ValueKind.DURATION, 600, "how long an OSD is down before it is marked out; 0 is never"),
    NOOUT(ValueKind.SWITCH, 0, "whether OSDs that stay down are kept in"),
    BALANCER(ValueKind.SWITCH, 1, "whether PGs are moved to even out the OSDs"),
    NEAR_FULL_AT(new ValueKind.Percent(1), 85, "how full an OSD is when status warns"),
    BACKFILL_FULL_AT(new ValueKind.Percent(1), 90, "how full an OSD is when recovery stops adding to it"),
    FULL_AT(new ValueKind.Percent(1), 95, "how full an OSD is when its PGs refuse to grow"),
    FULL_FLOOR(
            ValueKind.SIZE,
            10L << 30,
            "an OSD with more free is never full; recovery needs twice, and no warning thrice this"),
    SCRUB_RATE(ValueKind.SIZE, 128 << 20, "bytes a second that scrubs may read on each OSD; 0 is no limit"),
    SCRUB_INTERVAL(ValueKind.DURATION, 24 * 3600, "time between a PG's shallow scrubs; 0 is never"),
    DEEP_SCRUB_INTERVAL(ValueKind.DURATION, 7 * 24 * 3600, "time between a PG's deep scrubs; 0 is never"),
    SCRUB_REPAIR(ValueKind.SWITCH, 1, "whether scheduled scrubs, audits and peering repair what they find"),
    AUDIT_INTERVAL(ValueKind.DURATION, 600, "time between audits; 0 is never");

    /** A setting with its value. */
    public record Value(Setting setting, long value) {}

    @SuppressWarnings("ImmutableEnumChecker") // Every kind is an immutable record.
    private final ValueKind kind;

    private final long defaultValue;
    private final String meaning;

    Setting(ValueKind kind, long defaultValue, String meaning) {
        this.kind = kind;
        this.defaultValue = defaultValue;
        this.meaning = meaning;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public ValueKind kind() {
        return kind;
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
                return new Value(setting, setting.kind.parse(text));
            }
        }
        throw new IllegalArgumentException("there is no setting " + Names.quote(key) + "; use one of "
                + Arrays.stream(values()).map(Setting::key).collect(Collectors.joining(", ")));
    }
}
