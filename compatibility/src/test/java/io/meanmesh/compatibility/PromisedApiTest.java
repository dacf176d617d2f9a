package io.meanmesh.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The classes that docs/extending.md promises, and the artifacts that bring them. */
class PromisedApiTest {
    /** The system property for the folder that {@code compatibility/build-release} prints. */
    private static final String RELEASE = "meanmesh.release";

    private static final Map<String, String> PACKAGE_OF_ARTIFACT = Map.of(
            "meanmesh-averaging", "io.meanmesh.averaging.",
            "meanmesh-hal", "io.meanmesh.hal.",
            "meanmesh-simulator", "io.meanmesh.");

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void eachArtifactBringsItsPromisedClasses(Fixtures release) throws Exception {
        for (Map.Entry<String, String> artifact : PACKAGE_OF_ARTIFACT.entrySet()) {
            List<String> absent = new ArrayList<>(release.promisedClasses().stream()
                    .filter(name -> name.startsWith(artifact.getValue()))
                    .toList());
            assertThat(absent).isNotEmpty();
            for (File file : Artifacts.broughtBy(artifact.getKey())) {
                try (JarFile jar = new JarFile(file)) {
                    absent.removeIf(name -> jar.getEntry(name.replace('.', '/') + ".class") != null);
                }
            }
            assertThat(absent).as("What %s no longer brings", artifact.getKey()).isEmpty();
        }
    }

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    @EnabledIfSystemProperty(named = RELEASE, matches = ".*", disabledReason = "See docs/reference/compatibility.md.")
    void codeBuiltAgainstTheReleaseStillLinksAndCompiles(Fixtures release) throws Exception {
        List<File> released;
        try (Stream<Path> jars =
                Files.list(Path.of(System.getProperty(RELEASE), release.version(), "archive", "lib"))) {
            released = jars.map(Path::toFile)
                    .filter(jar -> jar.getName().startsWith("meanmesh-"))
                    .toList();
        }
        Set<File> today = Artifacts.broughtBy("meanmesh-simulator");

        assertThat(ApiComparison.breaks(release.promisedClasses(), released, today))
                .isEmpty();
    }
}
