package io.nacre.osd.store;

/** Part of an object is missing from this store, or does not match its checksum. */
public final class DamageException extends Exception {
    private final transient ObjectName name;
    private final int chunk;

    /** Damage to the object as a whole, or to its chunk list. */
    public DamageException(ObjectName name, String what) {
        this(name, 0, what);
    }

    public DamageException(ObjectName name, int chunk, String what) {
        super("object " + name + ": " + what);
        this.name = name;
        this.chunk = chunk;
    }

    public ObjectName name() {
        return name;
    }

    public int chunk() {
        return chunk;
    }
}
