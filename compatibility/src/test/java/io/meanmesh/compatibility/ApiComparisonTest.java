package io.meanmesh.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The comparison finds what would break a user, and lets the API grow. */
class ApiComparisonTest {
    private static final String SOURCE = """
            public class Promised {
                public static final Object CATALOGUE = "";
                public int size() { return 0; }
                protected void hook() {}
                public interface Nested { void run(); }
            }
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            size()           | count()                 | Promised.size(): METHOD_REMOVED
            int size()       | long size()             | Promised.size(): METHOD_RETURN_TYPE_CHANGED
            protected void   | void                    | Promised.hook(): METHOD_LESS_ACCESSIBLE
            void run();      | void run(); void end(); | Promised$Nested.end(): METHOD_ADDED_TO_INTERFACE
            interface Nested | interface Inner         | Promised$Nested: CLASS_REMOVED
            """)
    void breakingChangeIsNamed(String before, String after, String expected) throws IOException {
        assertThat(breaks(before, after)).contains(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            CATALOGUE   | REGISTRY
            void run(); | void run(); default void end() {}
            protected   | public void more() {} protected
            """)
    void additionsAndInternalsMayChange(String before, String after) throws IOException {
        assertThat(breaks(before, after)).isEmpty();
    }

    private List<String> breaks(String before, String after) throws IOException {
        assertThat(SOURCE).contains(before);
        return ApiComparison.breaks(
                List.of("Promised"), List.of(jar("old", SOURCE)), List.of(jar("new", SOURCE.replace(before, after))));
    }

    private File jar(String name, String source) throws IOException {
        Path classes = Files.createDirectory(folder.resolve(name));
        Path jar = folder.resolve(name + ".jar");
        Path file = Files.writeString(classes.resolve("Promised.java"), source);
        run("javac", "-proc:none", "-cp", classes.toString(), file.toString());
        run("jar", "-c", "-f", jar.toString(), "-C", classes.toString(), ".");
        return jar.toFile();
    }

    private static void run(String tool, String... arguments) {
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }
}
