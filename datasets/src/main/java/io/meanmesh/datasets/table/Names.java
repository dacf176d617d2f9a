package io.meanmesh.datasets.table;

import java.text.Normalizer;

/** Normalises the names of nodes, columns and sheets, so that names from different files and options compare equal. */
public final class Names {
    private Names() {}

    /** The name on one line, in Unicode's composed form (NFC). */
    public static String normalize(String name) {
        return Normalizer.normalize(name.replace("\r\n", " ").replace('\n', ' '), Normalizer.Form.NFC);
    }
}
