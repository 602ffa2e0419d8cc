package io.nacre.osd.store;

/** Part of an object is missing from this store, or does not match its checksum. */
public final class DamageException extends Exception {
    private final transient ObjectName name;

    public DamageException(ObjectName name, String what) {
        super("object " + name + ": " + what);
        this.name = name;
    }

    public ObjectName name() {
        return name;
    }
}
