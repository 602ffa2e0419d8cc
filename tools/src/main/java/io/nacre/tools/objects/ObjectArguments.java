package io.nacre.tools.objects;

import io.nacre.tools.files.ObjectNames;
import picocli.CommandLine.Parameters;

/** The {@code POOL NAME} that most object commands start with. */
final class ObjectArguments {
    @Parameters(index = "0", paramLabel = "POOL", description = "The pool.")
    String pool = "";

    @Parameters(index = "1", paramLabel = "NAME", description = "The object: 1 to 1,024 bytes of UTF-8.")
    String name = "";

    record Id(String pool, String name) {}

    Id id() {
        return new Id(pool, ObjectNames.check(name));
    }
}
