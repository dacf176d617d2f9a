package io.meanmesh.compatibility;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files that one release wrote. {@code compatibility/make-fixtures} says how. */
record Fixtures(String version) {
    /** The method source of a test that runs once for each release. */
    static final String OF_EACH_RELEASE = "io.meanmesh.compatibility.Fixtures#all";

    /** The same for those that have live protocols. */
    static final String OF_EACH_LIVE_RELEASE = "io.meanmesh.compatibility.Fixtures#live";

    private static final Path ROOT = Path.of("src/test/fixtures");

    static List<Fixtures> live() throws IOException {
        return all().stream()
                .filter(release ->
                        Files.isDirectory(ROOT.resolve(release.version).resolve("live")))
                .toList();
    }

    static List<Fixtures> all() throws IOException {
        try (Stream<Path> entries = Files.list(ROOT)) {
            return entries.filter(Files::isDirectory)
                    .sorted()
                    .map(folder -> new Fixtures(folder.getFileName().toString()))
                    .toList();
        }
    }

    /** Tests work on a copy, as opening a store or a journal may change it. Files in the target are replaced. */
    void copy(String part, Path target) throws IOException {
        Path source = ROOT.resolve(version).resolve(part);
        try (Stream<Path> entries = Files.walk(source)) {
            for (Path file : entries.filter(Files::isRegularFile).toList()) {
                Path copy = target.resolve(source.relativize(file));
                Files.createDirectories(copy.getParent());
                Files.write(copy, Files.readAllBytes(file));
            }
        }
    }

    /** The table of docs/extending.md as this release had it, so that no later edit can take a promise back. */
    List<String> promisedClasses() throws IOException {
        return Files.readAllLines(ROOT.resolve(version).resolve("promised-classes.txt"));
    }
}
