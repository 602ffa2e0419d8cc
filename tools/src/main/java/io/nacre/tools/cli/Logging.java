package io.nacre.tools.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.logging.ConsoleHandler;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Routes SLF4J, which is bound to {@code java.util.logging} because that starts quickly. */
public final class Logging {
    private static final long FILE_BYTES = 8 << 20;
    private static final int FILES = 4;

    private Logging() {}

    /** Keeps logging alive in shutdown hooks, where the JDK's own manager would already have closed every handler. */
    public static final class Manager extends LogManager {
        @Override
        public void reset() {}
    }

    /** Call first in a process. Nothing is logged after it, unless {@code NACRE_DEBUG} is set. */
    public static void silence() {
        System.setProperty("java.util.logging.manager", Manager.class.getName());
        Logger root = Logger.getLogger("");
        for (Handler handler : root.getHandlers()) {
            root.removeHandler(handler);
        }
        root.setLevel(Level.OFF);
        if (System.getenv("NACRE_DEBUG") != null) {
            toStderr();
        }
    }

    public static void toStderr() {
        if (Stream.of(Logger.getLogger("").getHandlers()).noneMatch(ConsoleHandler.class::isInstance)) {
            add(new ConsoleHandler());
        }
    }

    /** Logs to {@code NAME.0.log} in the directory, with three older files of 8 MiB behind it. */
    public static void toFile(Path directory, String name) throws IOException {
        Files.createDirectories(directory);
        String pattern = directory.resolve(name).toString().replace("%", "%%") + ".%g.log";
        add(new FileHandler(pattern, FILE_BYTES, FILES, true));
    }

    private static void add(Handler handler) {
        handler.setFormatter(new OneLine());
        handler.setLevel(Level.ALL);
        Logger.getLogger("").addHandler(handler);
        Logger.getLogger("").setLevel(System.getenv("NACRE_DEBUG") == null ? Level.INFO : Level.FINE);
    }

    private static final class OneLine extends Formatter {
        @Override
        public String format(LogRecord record) {
            String logger = String.valueOf(record.getLoggerName());
            StringWriter line = new StringWriter()
                    .append(record.getInstant().toString())
                    .append(' ')
                    .append(record.getLevel().getName())
                    .append(' ')
                    .append(logger.substring(logger.lastIndexOf('.') + 1))
                    .append(": ")
                    .append(Text.printable(String.valueOf(record.getMessage())))
                    .append('\n');
            if (record.getThrown() != null) {
                record.getThrown().printStackTrace(new PrintWriter(line));
            }
            return line.toString();
        }
    }
}
