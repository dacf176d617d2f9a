package io.meanmesh.notices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NoticesTest {
    private final List<Path> jars = new ArrayList<>();

    @TempDir
    Path folder;

    @Test
    void jarBringsItsOwnLicenceAndNotices() throws IOException {
        ship(
                "tool-1.0.jar",
                Map.of(
                        "META-INF/LICENSE.txt", "Copyright © Ada\r\nUse it freely.\r\n",
                        "META-INF/Parser-LICENSE", "The parser is Grace's.",
                        "NOTICE", "Made with care.",
                        "org/example/LICENSE.class", "bytecode"));

        assertThat(notices("org.example\ttool\t1.0\thttps://example.org\tMIT"))
                .contains("""
                        tool-1.0.jar
                            Library: org.example:tool:1.0
                            Website: https://example.org
                            Licence: MIT
                            Texts:   [1] [2] [3]
                        """)
                .contains("[1]\n\nCopyright © Ada\nUse it freely.\n", "The parser is Grace's.", "Made with care.")
                .doesNotContain("bytecode");
    }

    @Test
    void standardTextIsGivenOnceForAllItsLibraries() throws IOException {
        ship("one-1.jar", Map.of("One.class", ""));
        ship("two-2-linux.jar", Map.of("Two.class", ""));

        assertThat(notices("org.example\tone\t1\t\tApache-2.0", "org.example\ttwo\t2\t\tApache-2.0"))
                .contains("one-1.jar", "two-2-linux.jar")
                .containsOnlyOnce("TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION")
                .doesNotContain("[2]");
    }

    @Test
    void groupsTextStandsInForAJarThatHasNone() throws IOException {
        ship("protobuf-java-4.jar", Map.of("Message.class", ""));

        assertThat(notices("com.google.protobuf\tprotobuf-java\t4\t\tBSD-3-Clause"))
                .contains("Copyright 2008 Google Inc.");
    }

    @Test
    void ownJarsAndLibrariesThatAreNotShippedAreLeftOut() throws IOException {
        ship("meanmesh-hal-1.jar", Map.of("META-INF/maven/io.meanmesh/meanmesh-hal/pom.xml", ""));

        assertThat(notices("org.example\tunused\t1\t\tApache-2.0")).doesNotContain("meanmesh-hal", "unused", "Apache");
    }

    @Test
    void jarWithNoLicenceTextFailsTheBuild() throws IOException {
        ship("tool-1.0.jar", Map.of("META-INF/NOTICE", "Made with care.", "META-INF/LICENSE", "\n"));

        assertThatIOException()
                .isThrownBy(() -> notices("org.example\ttool\t1.0\t\tMIT"))
                .withMessageContainingAll("org.example:tool:1.0", "no licence text", "notices/README.md");
    }

    @Test
    void jarThatIsNotListedFailsTheBuild() throws IOException {
        ship("tool-1.0.1.jar", Map.of("META-INF/LICENSE", "Use it freely."));

        assertThatIOException()
                .isThrownBy(() -> notices("org.example\ttool\t1.0\t\tMIT"))
                .withMessageContaining("tool-1.0.1.jar");
    }

    private String notices(String... libraries) throws IOException {
        return Notices.of(jars, List.of(libraries).stream().map(Library::parse).toList());
    }

    private void ship(String name, Map<String, String> files) throws IOException {
        Path jar = folder.resolve(name);
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
            for (Map.Entry<String, String> file : files.entrySet()) {
                out.putNextEntry(new ZipEntry(file.getKey()));
                out.write(file.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        jars.add(jar);
    }
}
