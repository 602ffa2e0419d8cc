package io.nacre.tools.objects;

import io.nacre.client.ObjectVersion;
import io.nacre.client.WriteOptions;
import io.nacre.tools.cli.Failure;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a write conditional. */
final class ConditionOptions {
    @Option(names = "--if-version", paramLabel = "VERSION", description = "Only if 'stat' would show this version.")
    @Nullable
    String version;

    @Option(names = "--if-absent", description = "Only if the object does not exist.")
    boolean absent;

    WriteOptions options() {
        if (version == null) {
            return absent ? WriteOptions.NONE.ifAbsent() : WriteOptions.NONE;
        }
        if (absent) {
            throw Failure.usage("--if-version and --if-absent cannot both hold; give one of them");
        }
        return WriteOptions.NONE.ifVersion(ObjectVersion.parse(version));
    }
}
