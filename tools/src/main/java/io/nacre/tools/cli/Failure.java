package io.nacre.tools.cli;

import io.nacre.client.NacreException;
import io.nacre.storage.DataDirectoryException;
import io.nacre.storage.StorageException;
import io.nacre.wire.auth.KeyFileException;
import io.nacre.wire.auth.KeyRefusedException;
import io.nacre.wire.host.HostException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Ends a command. The message is one or two lines with cause and remedy. */
public final class Failure extends RuntimeException {
    private static final String BUG = "; this is a bug, and NACRE_DEBUG=1 shows where";

    private final ExitCode exit;

    public Failure(ExitCode exit, String message) {
        super(message);
        this.exit = exit;
    }

    public Failure(ExitCode exit, String message, Throwable cause) {
        super(message, cause);
        this.exit = exit;
    }

    public static Failure usage(String message) {
        return new Failure(ExitCode.USAGE, message);
    }

    public static Failure failed(String message) {
        return new Failure(ExitCode.FAILED, message);
    }

    /** Puts any exception into words for a user, and picks its exit code. */
    public static Failure of(Throwable error) {
        Throwable cause = error.getCause();
        if (error instanceof Failure failure) {
            return failure;
        }
        if (cause != null
                && (error instanceof CompletionException
                        || error instanceof ExecutionException
                        || error instanceof UncheckedIOException)) {
            return of(cause);
        }
        if (error instanceof FileSystemException file) {
            return ofFile(file);
        }
        String message = Objects.requireNonNullElse(error.getMessage(), error.toString());
        if (error instanceof NacreException nacre) {
            return new Failure(ExitCode.of(nacre.exitCode()), message, error);
        }
        if (error instanceof DataDirectoryException directory) {
            boolean inUse = directory.reason() == DataDirectoryException.Reason.IN_USE;
            return new Failure(inUse ? ExitCode.FAILED : ExitCode.USAGE, message, error);
        }
        if (error instanceof KeyFileException || error instanceof KeyRefusedException) {
            return new Failure(ExitCode.UNAUTHORISED, message, error);
        }
        if (error instanceof InvalidPathException) {
            return new Failure(ExitCode.USAGE, "not a usable path: " + message, error);
        }
        if (error instanceof IOException || error instanceof StorageException || error instanceof HostException) {
            return new Failure(ExitCode.FAILED, message, error);
        }
        if (error instanceof OutOfMemoryError) {
            return new Failure(ExitCode.FAILED, "out of memory; raise the heap with NACRE_OPTS=-Xmx2g", error);
        }
        return new Failure(ExitCode.FAILED, error + BUG, error);
    }

    private static Failure ofFile(FileSystemException error) {
        String file = "'" + error.getFile() + "'";
        if (error instanceof NoSuchFileException) {
            return new Failure(ExitCode.USAGE, "no such file or directory: " + file + "; check the path", error);
        }
        if (error instanceof AccessDeniedException) {
            return new Failure(ExitCode.USAGE, "permission denied on " + file + "; check its owner and mode", error);
        }
        if (error instanceof NotDirectoryException || error instanceof FileAlreadyExistsException) {
            return new Failure(
                    ExitCode.USAGE, file + " is in the way and is not a directory; choose another path", error);
        }
        return new Failure(ExitCode.FAILED, "cannot use " + file + ": " + error.getReason(), error);
    }

    public ExitCode exit() {
        return exit;
    }

    /** Whether a stack trace would help. */
    public boolean isBug() {
        return reason().endsWith(BUG);
    }

    public String reason() {
        return Objects.requireNonNull(getMessage());
    }

    /** The same failure, with the place where it happened in front. */
    public Failure at(String place) {
        return new Failure(exit, place + ": " + reason(), this);
    }
}
