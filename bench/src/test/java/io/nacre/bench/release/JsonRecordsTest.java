package io.nacre.bench.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.nacre.tools.Osdctl;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/**
 * Reads JSON fields from the records that commands print. That covers what {@link JsonFieldsEndToEndTest} cannot see:
 * commands that run for minutes, and fields that are null or empty in a healthy cluster.
 */
class JsonRecordsTest {
    /** A command, and fields that tell its result from the other records that it uses. No class is named. */
    private static final String RESULTS = """
            audit: mismatches skipped
            batch: line exit
            bench audit: machine rows
            bench backfill: summaries runs
            bench bounds: points series
            bench chaos: violations
            bench churn: runs
            bench delta: machine rows
            bench failover: stalls
            bench jmh: error
            bench load: writes reads
            bench pace: machine
            bench saturate: down_marks
            bench sweep: crossings runs
            bench tree-cost: tree flat
            bench write: machine daemons
            demo: merkle full
            init: cluster_id dir
            locate: pg primary
            osd ls: primaries
            pg ls: last_scrub
            pg tree: grid recoveries
            pg tree POOL PG: root recovery
            pool advise: heights
            recovery history: objects_held
            scrub: faults complete
            sim: failures reached
            status: health osds
            """;

    /** These run until they are stopped, and print no result. */
    private static final Set<String> SILENT = Set.of("mon run", "osd run");

    @Test
    void keepsEveryReleasedField() throws IOException {
        CommandLine root = Osdctl.model();
        List<String> lines = new ArrayList<>();
        for (String row : RESULTS.lines().toList()) {
            String[] parts = row.split(": ", 2);
            CommandLine command = root;
            for (String word : parts[0].split(" ", -1)) {
                command = command.getSubcommands().getOrDefault(word, command);
            }
            Class<?> result = resultOf(command.getCommandSpec().userObject().getClass(), parts[1]);
            fields(parts[0] + ": ", result, lines);
        }
        Releases.check("json-records.txt", lines);
    }

    @Test
    void everyReleasedCommandHasItsJsonListed() throws IOException {
        for (Path commands : Releases.files("commands.txt")) {
            Set<String> listed = new TreeSet<>(SILENT);
            for (String list : List.of("json.txt", "json-records.txt")) {
                Files.readAllLines(commands.resolveSibling(list)).forEach(line -> listed.add(line.split(":", 2)[0]));
            }
            assertThat(Files.readAllLines(commands))
                    .filteredOn(line -> line.endsWith(": command"))
                    .map(line -> line.replaceAll("^osdctl |: command$", ""))
                    .as("add these commands to JsonFieldsEndToEndTest or JsonRecordsTest, and copy the lists again")
                    .isNotEmpty()
                    .allMatch(name -> listed.stream().anyMatch(each -> (each + " ").startsWith(name + " ")));
        }
    }

    private static Class<?> resultOf(Class<?> command, String fields) {
        List<Class<?>> found = new ClassFileImporter()
                .importClass(command).getDirectDependenciesFromSelf().stream()
                        .<Class<?>>map(dependency -> dependency.getTargetClass().reflect())
                        // A message from a daemon may have the same fields as the result that is made from it.
                        .filter(type -> type.isRecord() && !type.getName().startsWith("io.nacre.protocol."))
                        .filter(type -> Stream.of(type.getRecordComponents())
                                .map(JsonRecordsTest::name)
                                .toList()
                                .containsAll(List.of(fields.split(" "))))
                        .distinct()
                        .toList();
        assertThat(found)
                .as("%s must use one record with the released JSON fields '%s'", command.getName(), fields)
                .hasSize(1);
        return found.get(0);
    }

    private static void fields(String path, Class<?> type, List<String> lines) {
        for (RecordComponent component : type.getRecordComponents()) {
            value(path + "." + name(component), component.getAnnotatedType(), lines);
        }
    }

    private static void value(String path, AnnotatedType annotated, List<String> lines) {
        Type generic = annotated.getType();
        Class<?> type = (Class<?>) (generic instanceof ParameterizedType with ? with.getRawType() : generic);
        lines.add(path + " is " + kind(type) + (annotated.isAnnotationPresent(Nullable.class) ? " or null" : ""));
        if (type.isRecord()) {
            fields(path, type, lines);
        } else if (type.isEnum()) {
            Stream.of(type.getEnumConstants())
                    .forEach(each -> lines.add(path + " may be " + Text.word((Enum<?>) each)));
        } else if (annotated instanceof AnnotatedParameterizedType with) {
            AnnotatedType[] arguments = with.getAnnotatedActualTypeArguments();
            value(path + (Map.class.isAssignableFrom(type) ? ".*" : "[]"), arguments[arguments.length - 1], lines);
        }
    }

    private static String kind(Class<?> type) {
        if (type.isRecord() || Map.class.isAssignableFrom(type)) {
            return "object";
        }
        if (Collection.class.isAssignableFrom(type)) {
            return "array";
        }
        return switch (type.getSimpleName().toLowerCase(Locale.ROOT)) {
            case "int", "integer", "long" -> "integer";
            case "double" -> "number";
            case "boolean" -> "boolean";
            case "object" -> "anything";
            default -> "string";
        };
    }

    private static String name(RecordComponent component) {
        return component.getName().replaceAll("(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    }
}
