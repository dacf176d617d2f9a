package io.meanmesh.notices;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.zip.ZipFile;

/** The text of a file of notices: an entry for each jar, and then each distinct text once, by number. */
final class Notices {
    private static final String HEADING = """
            Third-party software in meanmesh

            These libraries come with meanmesh, unchanged, each as a jar of its own in the folder lib. The numbers refer
            to the licences and notices that follow the list. This file does not state the terms of meanmesh itself.
            """;
    private static final String RULE = "=".repeat(80);

    private final StringBuilder entries = new StringBuilder();
    private final List<String> texts = new ArrayList<>();

    private Notices() {}

    /** Leaves out meanmesh's own jars. Throws if another jar has no library in the list, or no licence text. */
    static String of(List<Path> jars, List<Library> libraries) throws IOException {
        Notices notices = new Notices();
        for (Path file :
                jars.stream().sorted(Comparator.comparing(Path::getFileName)).toList()) {
            try (ZipFile jar = new ZipFile(file.toFile())) {
                if (jar.stream().noneMatch(entry -> entry.getName().startsWith("META-INF/maven/io.meanmesh/"))) {
                    String name = file.getFileName().toString();
                    Library library = libraries.stream()
                            .filter(candidate -> candidate.owns(name))
                            .findFirst()
                            .orElseThrow(() -> new IOException(
                                    name + " is shipped, but license-maven-plugin lists no licence for it."));
                    notices.add(name, library, LicenceTexts.of(library, jar));
                }
            }
        }
        return notices.text();
    }

    private void add(String jarName, Library library, List<String> ownTexts) {
        List<String> numbers = new ArrayList<>();
        for (String text : ownTexts.stream().distinct().toList()) {
            if (!texts.contains(text)) {
                texts.add(text);
            }
            numbers.add("[" + (texts.indexOf(text) + 1) + "]");
        }
        entries.append('\n').append(jarName).append('\n');
        field("Library:", library.coordinates());
        field("Website:", library.website());
        field("Licence:", String.join("; ", library.licences()));
        field("Texts:", String.join(" ", numbers));
    }

    private void field(String label, String value) {
        if (!value.isEmpty()) {
            entries.append("    %-9s%s".formatted(label, value)).append('\n');
        }
    }

    private String text() {
        StringBuilder file = new StringBuilder(HEADING).append(entries);
        for (int i = 0; i < texts.size(); i++) {
            file.append(String.join("\n", "", RULE, "[" + (i + 1) + "]", "", texts.get(i), ""));
        }
        return file.toString();
    }
}
