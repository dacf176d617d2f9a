package io.meanmesh.dist;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;

/** Writes the Javadoc of the classes that the table in docs/extending.md promises, from all modules, as one site. */
final class ApiPages {
    private static final String PREFIX = "io.meanmesh.";
    private static final Pattern CODE = Pattern.compile("`(.+?)`");

    private ApiPages() {}

    /** @param project the checkout's root */
    static void write(Path project, Path folder) throws IOException {
        // With no index there is no search box, and so none of its third-party scripts.
        List<String> arguments = new ArrayList<>(List.of("-quiet", "-notimestamp", "-noindex", "-Xdoclint:none"));
        arguments.addAll(List.of("-encoding", "UTF-8", "-doctitle", "meanmesh: the public API"));
        arguments.addAll(List.of("-bottom", "What is not on these pages is internal."));
        arguments.addAll(List.of("-classpath", classPath(), "-d", folder.toString()));
        for (String row : Files.readAllLines(project.resolve("docs/extending.md"))) {
            if (row.startsWith("| `" + PREFIX)) {
                sources(project, row).forEach(file -> arguments.add(file.toString()));
            }
        }
        ToolProvider javadoc = ToolProvider.findFirst("javadoc").orElseThrow();
        if (javadoc.run(System.out, System.err, arguments.toArray(String[]::new)) != 0) {
            throw new IllegalStateException("javadoc has failed");
        }
    }

    /** A row names a package, whose third part is its module, and then its classes. */
    private static List<Path> sources(Path project, String row) {
        List<String> names =
                CODE.matcher(row).results().map(cell -> cell.group(1)).toList();
        String module = names.get(0).substring(PREFIX.length()).split("\\.", -1)[0];
        Path folder = project.resolve(module + "/src/main/java/" + names.get(0).replace('.', '/'));
        List<Path> files = new ArrayList<>(List.of(folder.resolve("package-info.java")));
        names.stream().skip(1).forEach(name -> files.add(folder.resolve(name + ".java")));
        return files;
    }

    /** Maven runs this in its own process, so the system property is not this class's path. */
    private static String classPath() throws IOException {
        List<String> entries = new ArrayList<>();
        for (URL url : ((URLClassLoader) ApiPages.class.getClassLoader()).getURLs()) {
            try {
                entries.add(Path.of(url.toURI()).toString());
            } catch (URISyntaxException e) {
                throw new IOException(e);
            }
        }
        return String.join(File.pathSeparator, entries);
    }
}
