package io.nacre.bench.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Code that compiled against a release's libraries still compiles and links. */
class JavaApiTest {
    private static final Pattern API = Pattern.compile("/io/nacre/(client|merkle|placement)/(?!(.*/)?internal/)");

    /** A class before and after a change that breaks a user. */
    private static final String BREAKING = """
            public class A {}                                 | class A {}
            public class A {}                                 | public final class A {}
            public class A {}                                 | public abstract class A {}
            public class A {}                                 | public class A { public A(int n) {} }
            public class A extends Exception {}               | public class A extends RuntimeException {}
            public class A implements Cloneable {}            | public class A {}
            public class A { public int n; }                  | public class A { public long n; }
            public class A { public int n; }                  | public class A { public final int n = 0; }
            public class A { public void f() {} }             | public class A { protected void f() {} }
            public class A { protected void f() {} }          | public class A { void f() {} }
            public class A { public void f() {} }             | public class A { public final void f() {} }
            public class A { public static void f() {} }      | public class A { public void f() {} }
            public class A { public void f() {} }             | public class A { public void f() throws Exception {} }
            public interface A { void f() throws Exception; } | public interface A { void f(); }
            public interface A { void f(int... n); }          | public interface A { void f(int[] n); }
            public interface A { Class<Long> f(); }           | public interface A { Class<Byte> f(); }
            public interface A { void f(); }                  | public interface A { void f(); void g(); }
            public interface A {}                             | public interface A extends Runnable {}
            public abstract class A {}                        | public abstract class A { protected abstract void f(); }
            public enum A { X, Y }                            | public enum A { X }
            public record A(int x) {}                         | public record A(int x, int y) {}
            public record A(int x, int y) {}                  | public record A(int y, int x) {}
            """;

    private static final String COMPATIBLE = """
            public final class A {}          | public class A implements Cloneable { public int n; public void f() {} }
            public interface A { void f(); } | public interface A { void f(); default void g() {} }
            public enum A { X }              | public enum A { X, Y }
            public record A(int x) {}        | public record A(int x, int y) { public A(int x) { this(x, 0); } }
            """;

    @TempDir
    Path dir;

    @Test
    void keepsEveryReleasedSignature() throws IOException {
        List<String> lines = new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests())
                        .withImportOption(location ->
                                API.matcher(location.asURI().toString()).find())
                        .importPackages("io.nacre.client", "io.nacre.merkle", "io.nacre.placement")
                        .stream()
                        .flatMap(type -> Signatures.of(type.reflect()).stream())
                        .toList();
        Releases.check("java-api.txt", lines);
    }

    @Test
    void tellsBreakingChangesFromAdditions() throws Exception {
        List<String> changes = (BREAKING + COMPATIBLE).lines().toList();
        List<List<String>> before = signatures(changes, 0);
        List<List<String>> after = signatures(changes, 1);
        for (int i = 0; i < changes.size(); i++) {
            List<String> promised = before.get(i);
            Set<String> current = Set.copyOf(after.get(i));
            Runnable check = () -> Releases.compare(Path.of("list"), promised, dir, current);
            if (i < BREAKING.lines().count()) {
                assertThatThrownBy(check::run, changes.get(i)).hasMessageContaining("p" + i + ".A: ");
            } else {
                assertThatCode(check::run).as(changes.get(i)).doesNotThrowAnyException();
            }
        }
    }

    /** Compiles one side of each change, in a package of its own. */
    private List<List<String>> signatures(List<String> changes, int side) throws Exception {
        Path root = dir.resolve("side" + side);
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-classpath", root.toString()));
        for (int i = 0; i < changes.size(); i++) {
            Path source = Files.createDirectories(root.resolve("p" + i)).resolve("A.java");
            Files.writeString(source, "package p" + i + "; " + changes.get(i).split("\\|", -1)[side]);
            arguments.add(source.toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        List<List<String>> signatures = new ArrayList<>();
        try (var loader = new URLClassLoader(new URL[] {root.toUri().toURL()})) {
            for (int i = 0; i < changes.size(); i++) {
                signatures.add(Signatures.of(loader.loadClass("p" + i + ".A")));
            }
        }
        return signatures;
    }
}
