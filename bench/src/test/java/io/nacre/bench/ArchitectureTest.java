package io.nacre.bench;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who may use whom. */
class ArchitectureTest {
    /** A module may use those in its row, and what they may use. */
    private static final Map<String, List<String>> USES = Map.ofEntries(
            Map.entry("merkle", List.of()),
            Map.entry("placement", List.of()),
            Map.entry("wire", List.of()),
            Map.entry("storage", List.of()),
            Map.entry("fakes", List.of("wire", "storage")),
            Map.entry("protocol", List.of("merkle", "placement", "wire")),
            Map.entry("client", List.of("protocol")),
            Map.entry("monitor", List.of("protocol", "storage")),
            Map.entry("osd", List.of("protocol", "storage")),
            Map.entry("tools", List.of("client", "monitor", "osd")),
            Map.entry("simulation", List.of("client", "monitor", "osd", "fakes")),
            Map.entry("bench", List.of("tools", "simulation")));

    private static final String[] LOGIC = {
        "io.nacre.osd..", "io.nacre.monitor..", "io.nacre.client.internal.node..", "io.nacre.protocol.."
    };
    private static final Set<String> API = Set.of("io.nacre.client", "io.nacre.merkle", "io.nacre.placement");
    private static final Pattern AMBIENT = Pattern.compile("java\\.(lang\\.System\\.(nanoTime|currentTimeMillis)"
            + "|time\\.\\w+\\.now|time\\.Clock\\.\\w+|lang\\.Math\\.random|util\\.UUID\\.randomUUID"
            + "|util\\.(Splittable)?Random\\.<init>)\\(\\)");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.nacre");

    private static Set<String> reach(String module) {
        Set<String> reach = new TreeSet<>(Set.of(module));
        USES.get(module).forEach(used -> reach.addAll(reach(used)));
        return reach;
    }

    @Test
    void everyModuleHasARow() {
        assertThat(CLASSES.stream().map(type -> type.getPackageName().split("\\.", -1)[2]))
                .hasSameElementsAs(USES.keySet());
    }

    @Test
    void modulesUseOnlyWhatTheirRowReaches() {
        for (String module : USES.keySet()) {
            String[] others = USES.keySet().stream()
                    .filter(other -> !reach(module).contains(other))
                    .map(other -> "io.nacre." + other + "..")
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage("io.nacre." + module + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(others)
                    .check(CLASSES);
        }
    }

    /** This holds whatever the table allows, and for the modules' tests too, which only the poms show. */
    @ParameterizedTest
    @CsvSource({"osd, monitor", "monitor, osd"})
    void osdAndMonitorNeverMeet(String module, String other) throws IOException {
        noClasses()
                .that()
                .resideInAPackage("io.nacre." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.nacre." + other + "..")
                .check(CLASSES);
        assertThat(Files.readString(Path.of("..", module, "pom.xml"))).doesNotContain("nacre-" + other);
    }

    @Test
    void rocksDbStaysInStorageAndOffTheClientsClassPath() throws IOException {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.nacre.storage..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.rocksdb..")
                .check(CLASSES);
        for (String module : reach("client")) {
            assertThat(Files.readString(Path.of("..", module, "pom.xml")).split("<dependency>", -1))
                    .filteredOn(dependency -> !dependency.contains("<scope>test</scope>"))
                    .noneMatch(
                            dependency -> dependency.matches("(?s).*(rocksdbjni|nacre-(storage|fakes|osd|monitor)).*"));
        }
    }

    @Test
    void logicHasNoThreadsSocketsOrFiles() {
        noClasses()
                .that()
                .resideInAnyPackage(LOGIC)
                // Founding a cluster waits for one sync, before any node runs.
                .and()
                .doNotHaveFullyQualifiedName("io.nacre.monitor.MonitorStore")
                // It runs a pure function on the executor that it is given, which the simulator supplies too.
                .and()
                .haveNameNotMatching(".*\\.BackgroundLayouts(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.(net\\..*|nio\\.(file|channels)\\..*|io\\.(File|RandomAccessFile).*"
                        + "|lang\\.(Thread|Process).*|util\\.Timer|util\\.concurrent\\.(?!TimeUnit|Executor$).*"
                        + "|security\\.SecureRandom)|io\\.aeron\\..*|io\\.nacre\\.wire\\.host\\..*"
                        + "|io\\.nacre\\.storage\\.(RocksStore|DataDirectory).*")
                .check(CLASSES);
    }

    @Test
    void logicIsGivenItsTimeAndRandomness() {
        noClasses()
                .that()
                .resideInAnyPackage(LOGIC)
                .should()
                .accessTargetWhere(DescribedPredicate.<JavaAccess<?>>describe(
                        "a clock or unseeded randomness",
                        access -> AMBIENT.matcher(access.getTarget().getFullName())
                                .matches()))
                .check(CLASSES);
    }

    @Test
    void osdPackagesHaveNoCycle() {
        slices().matching("io.nacre.(**)")
                .should()
                .beFreeOfCycles()
                .check(CLASSES.that(resideInAnyPackage("io.nacre.osd..")));
    }

    /** So that a name in a log, a stack trace or the manual means one class. */
    @Test
    void noTwoTopLevelClassesShareASimpleName() {
        Map<String, List<String>> packages = CLASSES.stream()
                .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .collect(groupingBy(JavaClass::getSimpleName, mapping(JavaClass::getPackageName, toList())));
        assertThat(packages.entrySet())
                .filteredOn(name -> name.getValue().size() > 1)
                .isEmpty();
    }

    @Test
    void publicSignaturesShowNoInternalTypes() {
        List<JavaClass> api = CLASSES.stream()
                .filter(type -> API.contains(type.getPackageName()) && isVisible(type))
                .toList();
        assertThat(api).isNotEmpty();
        List<String> leaks = new ArrayList<>();
        for (JavaClass type : api) {
            type.getSuperclass().ifPresent(parent -> note(leaks, type.getName(), parent.getAllInvolvedRawTypes()));
            type.getInterfaces().forEach(parent -> note(leaks, type.getName(), parent.getAllInvolvedRawTypes()));
            type.getMembers().stream()
                    .filter(ArchitectureTest::isVisible)
                    .forEach(member -> note(leaks, member.getFullName(), member.getAllInvolvedRawTypes()));
        }
        assertThat(leaks).isEmpty();
    }

    private static boolean isVisible(HasModifiers element) {
        return !Collections.disjoint(element.getModifiers(), Set.of(JavaModifier.PUBLIC, JavaModifier.PROTECTED));
    }

    private static void note(List<String> leaks, String place, Set<JavaClass> types) {
        types.stream()
                .filter(type -> !type.isPrimitive() && !type.getPackageName().startsWith("java."))
                .filter(type -> !API.contains(type.getPackageName()) || !isVisible(type))
                .forEach(type -> leaks.add(place + " shows " + type.getName()));
    }
}
