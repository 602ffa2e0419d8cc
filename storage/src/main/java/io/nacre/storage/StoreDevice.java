package io.nacre.storage;

import java.nio.file.Path;
import java.util.Locale;

/** One of the directories of a store. Each may be on a disk of its own, so each can be missing or the wrong one. */
record StoreDevice(Role role, Path dir) {
    enum Role {
        DATA,
        WAL;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    StoreDevice {
        dir = dir.toAbsolutePath().normalize();
    }
}
