package io.meanmesh.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Checks the examples and the promised classes against the table of the public API in docs/extending.md. */
class PublicApiTest {
    private static List<String> promised() throws IOException {
        List<String> classes = new ArrayList<>();
        for (String row : Files.readAllLines(Path.of("../docs/extending.md"))) {
            if (row.startsWith("| `io.meanmesh")) {
                List<String> cells = Pattern.compile("`(.+?)`")
                        .matcher(row)
                        .results()
                        .map(match -> match.group(1))
                        .toList();
                cells.stream().skip(1).forEach(name -> classes.add(cells.get(0) + "." + name));
            }
        }
        return classes;
    }

    /** The outermost classes of the product among these. */
    private static List<String> productClasses(Stream<JavaClass> types) {
        return types.map(type -> type.getBaseComponentType().getName().replaceFirst("\\$.*", ""))
                .filter(name -> name.startsWith("io.meanmesh.") && !name.startsWith("io.meanmesh.examples."))
                .distinct()
                .toList();
    }

    @Test
    void examplesUseOnlyWhatIsPromised() throws IOException {
        Stream<JavaClass> used = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("io.meanmesh.examples").stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .map(dependency -> dependency.getTargetClass());
        assertThat(productClasses(used)).isNotEmpty().isSubsetOf(promised());
    }

    @Test
    void promisedClassesMentionNoInternalOnes() throws IOException, ClassNotFoundException {
        List<Class<?>> classes = new ArrayList<>();
        for (String name : promised()) {
            classes.add(Class.forName(name));
            Collections.addAll(classes, Class.forName(name).getClasses());
        }
        Stream<JavaClass> mentioned = new ClassFileImporter()
                .importClasses(classes).stream()
                        .flatMap(type -> type.getMembers().stream())
                        .filter(PublicApiTest::isApiMember)
                        .flatMap(member -> member.getAllInvolvedRawTypes().stream());
        assertThat(productClasses(mentioned)).isNotEmpty().isSubsetOf(promised());
    }

    private static boolean isApiMember(JavaMember member) {
        return !Collections.disjoint(member.getModifiers(), Set.of(JavaModifier.PUBLIC, JavaModifier.PROTECTED))
                && !member.getName().equals("REGISTRY");
    }
}
