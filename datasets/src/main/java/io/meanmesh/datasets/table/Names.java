package io.meanmesh.datasets.table;

import java.text.Normalizer;
import java.util.List;
import java.util.stream.Collectors;

/** Normalises the names of nodes, columns and sheets, so that names from different files and options compare equal. */
public final class Names {
    private static final int MAX_LISTED = 12;

    private Names() {}

    /** Joins names for a message, and cuts a long list short. */
    public static String list(List<String> names) {
        return names.stream().limit(MAX_LISTED).collect(Collectors.joining(", "))
                + (names.size() > MAX_LISTED ? ", …" : "");
    }

    /** As one word of a shell's command line, for a message that gives one to copy. */
    public static String quoteForShell(String word) {
        return word.matches("[\\w.,:=/+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    /** A name without its numbers and marks. Names with the same stem, such as probe1 and probe2, are of one kind. */
    public static String stem(String name) {
        return name.replaceAll("[\\P{L}]+", " ").strip();
    }

    /** The name on one line, in Unicode's composed form (NFC). */
    public static String normalize(String name) {
        return Normalizer.normalize(name.replace("\r\n", " ").replace('\n', ' '), Normalizer.Form.NFC);
    }
}
