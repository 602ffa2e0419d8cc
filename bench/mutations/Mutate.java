import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.tomlj.Toml;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Compiles each edit of edits.toml in a scratch directory, and plays seeds with that in front of the class path. */
public final class Mutate {
    private static final String CLASS_PATH = System.getProperty("java.class.path");

    /**
     * Takes a pattern for the edits' names, and how many seeds to try. Exits 1 if an edit goes unnoticed. With {@code
     * --check} it plays nothing, and exits 1 if an edit no longer applies.
     */
    public static void main(String[] args) throws Exception {
        long seeds = args.length > 1 ? Long.parseLong(args[1]) : 300;
        TomlParseResult edits = Toml.parse(Path.of("bench/mutations/edits.toml"));
        if (edits.hasErrors()) {
            throw edits.errors().get(0);
        }
        if (List.of(args).equals(List.of("--check"))) {
            System.exit(allApply(edits) ? 0 : 1);
        }
        boolean failed = false;
        for (String name : edits.keySet()) {
            TomlTable edit = edits.getTable(List.of(name));
            if (args.length > 0 && !Pattern.compile(args[0]).matcher(name).find()) {
                continue;
            }
            String verdict;
            try {
                verdict = args.length == 0 && edit.contains("covered") ? "" : play(edit, seeds);
                if (verdict.isEmpty()) {
                    failed |= !edit.contains("covered");
                    verdict = edit.contains("covered")
                            ? "covered: " + edit.getString("covered")
                            : "MISSED by " + seeds + " seeds";
                }
            } catch (IllegalArgumentException e) {
                failed = true;
                verdict = "ERROR: " + e.getMessage();
            }
            System.out.printf("%-34s %s%n", name, verdict);
        }
        System.exit(failed ? 1 : 0);
    }

    private static boolean allApply(TomlParseResult edits) throws IOException {
        int applied = 0;
        for (String name : edits.keySet()) {
            try {
                apply(edits.getTable(List.of(name)));
                applied++;
            } catch (IllegalArgumentException e) {
                System.out.printf("%-34s ERROR: %s%n", name, e.getMessage());
            }
        }
        System.out.printf("%d of %d edits apply%n", applied, edits.size());
        return applied > 0 && applied == edits.size();
    }

    /** The first failure, or nothing. */
    private static String play(TomlTable edit, long seeds) throws Exception {
        Path scratch = Files.createTempDirectory("nacre-mutant");
        try (URLClassLoader loader = loader(scratch)) {
            compile(edit, scratch);
            List<?> failures = failures(loader, 1, seeds);
            if (failures.isEmpty()) {
                return "";
            }
            long seed = (long) get(failures.get(0), "seed");
            if (!failures(ClassLoader.getSystemClassLoader(), seed, 1).isEmpty()) {
                throw new IllegalArgumentException("seed " + seed + " fails without the edit too");
            }
            String cause = String.valueOf(((Throwable) get(failures.get(0), "cause")).getMessage());
            return "seed %d: %.100s".formatted(seed, cause.split("[:\n]")[0]);
        } finally {
            try (Stream<Path> files = Files.walk(scratch)) {
                files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
    }

    private static List<?> failures(ClassLoader loader, long first, long seeds) throws ReflectiveOperationException {
        Object report = loader.loadClass("io.nacre.simulation.Simulation")
                .getMethod("run", long.class, long.class, int.class, int.class, Runnable.class)
                .invoke(null, first, seeds, 1, 1, (Runnable) () -> {});
        return (List<?>) get(report, "failures");
    }

    /** The text of the edit's file, with the edit made. */
    private static String apply(TomlTable edit) throws IOException {
        Path file = Path.of(edit.getString("file"));
        if (!Files.exists(file)) {
            throw new IllegalArgumentException(file + " is gone");
        }
        // Any white space matches, so that an edit survives reformatting.
        Matcher old = Pattern.compile(Stream.of(edit.getString("old").strip().split("\\s+"))
                        .map(Pattern::quote)
                        .collect(Collectors.joining("\\s*")))
                .matcher(Files.readString(file));
        if (old.results().count() != 1) {
            throw new IllegalArgumentException("the old text must occur once in " + file);
        }
        return old.replaceFirst(Matcher.quoteReplacement(edit.getString("new")));
    }

    private static void compile(TomlTable edit, Path scratch) throws IOException {
        Path mutant = scratch.resolve(Path.of(edit.getString("file")).getFileName());
        Files.writeString(mutant, apply(edit));
        String[] options = {"-proc:none", "-nowarn", "-cp", CLASS_PATH, "-d", scratch.toString(), mutant.toString()};
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, options) != 0) {
            throw new IllegalArgumentException("it does not compile");
        }
    }

    /** Loads the project's classes afresh, and shares the libraries, which stay warm. */
    private static URLClassLoader loader(Path scratch) throws IOException {
        List<URL> urls = new ArrayList<>(List.of(scratch.toUri().toURL()));
        for (String entry : CLASS_PATH.split(File.pathSeparator)) {
            urls.add(Path.of(entry).toUri().toURL());
        }
        return new URLClassLoader(urls.toArray(URL[]::new), new ClassLoader(ClassLoader.getSystemClassLoader()) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (name.startsWith("io.nacre.")) {
                    throw new ClassNotFoundException(name);
                }
                return super.loadClass(name, resolve);
            }
        });
    }

    private static Object get(Object record, String component) throws ReflectiveOperationException {
        return record.getClass().getMethod(component).invoke(record);
    }
}
