package io.meanmesh.notices;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * The build's entry point. Its arguments are a module's runtime class path. The system property {@code
 * notices.libraries} names the list that license-maven-plugin wrote, and {@code notices.output} the file to write.
 */
public final class NoticesMain {
    private NoticesMain() {}

    public static void main(String[] classPath) throws IOException {
        List<Library> libraries = Files.readAllLines(Path.of(System.getProperty("notices.libraries"))).stream()
                .map(Library::parse)
                .toList();
        // The class path also has the module's own folder of classes.
        List<Path> jars = Arrays.stream(classPath)
                .filter(element -> element.endsWith(".jar"))
                .map(Path::of)
                .toList();
        Path output = Path.of(System.getProperty("notices.output"));
        Files.createDirectories(output.getParent());
        Files.writeString(output, Notices.of(jars, libraries));
    }
}
