package io.nacre.client;

/**
 * Names one state of an object. Every change gives the object a version that it never had before.
 *
 * @param interval the epoch of the cluster map in which the write's placement group was last reconfigured
 * @param counter the write's place in that group's history
 */
public record ObjectVersion(int interval, long counter) {
    /** As the condition of a write: the object must not exist. */
    public static final ObjectVersion ABSENT = new ObjectVersion(0, 0);

    /** Reads what {@link #toString} wrote, or throws {@link NacreException.InvalidInput}. */
    public static ObjectVersion parse(String text) {
        if (!text.matches("\\d{1,9}\\.\\d{1,18}")) {
            throw new NacreException.InvalidInput(
                    "'" + text + "' is not a version; write it as stat shows it, like 7.42");
        }
        int dot = text.indexOf('.');
        return new ObjectVersion(Integer.parseInt(text.substring(0, dot)), Long.parseLong(text.substring(dot + 1)));
    }

    @Override
    public String toString() {
        return interval + "." + counter;
    }
}
