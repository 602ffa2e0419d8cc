package io.nacre.tools.objects;

import io.nacre.client.AsyncNacreClient;
import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An object command whose arguments have been checked.
 *
 * @param reads the local file that it reads, if any
 * @param writes the local file that it writes, if any
 * @param alone whether it must overlap no other, because it uses a stream or more than one object
 */
record ObjectOperation(
        @Nullable Path reads,
        @Nullable Path writes,
        boolean alone,
        Function<AsyncNacreClient, CompletableFuture<Result>> start) {

    /** What to print, and the fault that a check found, if any. */
    record Result(
            Kind kind,
            Object document,
            List<String> lines,
            @Nullable Failure fault) {
        Result(Kind kind, Object document, List<String> lines) {
            this(kind, document, lines, null);
        }

        Result faulty(Failure found) {
            return new Result(kind, document, lines, found);
        }

        static Result answer(Object document, List<String> lines) {
            return new Result(Kind.ANSWER, document, lines);
        }

        static Result confirmation(Object document, String line) {
            return new Result(Kind.CONFIRMATION, document, List.of(line));
        }
    }

    enum Kind {
        /** What the user asked to know. */
        ANSWER,
        /** Says that a change was made; a batch leaves it out. */
        CONFIRMATION,
        /** The object's bytes went to stdout, and nothing else may. */
        STREAMED
    }

    static ObjectOperation of(Function<AsyncNacreClient, CompletableFuture<Result>> start) {
        return new ObjectOperation(null, null, false, start);
    }

    static ObjectOperation alone(Function<AsyncNacreClient, CompletableFuture<Result>> start) {
        return new ObjectOperation(null, null, true, start);
    }

    /** Throws unless the file to read is there. */
    void checkInput() throws IOException {
        if (reads != null) {
            reads.getFileSystem().provider().checkAccess(reads, AccessMode.READ);
            if (Files.isDirectory(reads)) {
                throw Failure.usage("'" + reads + "' is a directory; name a file, or use 'import'");
            }
        }
    }
}
