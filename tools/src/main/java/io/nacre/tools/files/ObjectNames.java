package io.nacre.tools.files;

import io.nacre.protocol.object.Limits;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import java.nio.charset.StandardCharsets;

/** Checks an object's name before anything is sent, so that a script or an import is refused whole. */
public final class ObjectNames {
    private ObjectNames() {}

    public static String check(String name) {
        int bytes = name.getBytes(StandardCharsets.UTF_8).length;
        if (bytes == 0 || bytes > Limits.MAX_NAME_BYTES) {
            throw Failure.usage("the object's name has %s; use 1 to %s of UTF-8"
                    .formatted(Text.count(bytes, "byte"), Text.count(Limits.MAX_NAME_BYTES, "byte")));
        }
        return name;
    }
}
